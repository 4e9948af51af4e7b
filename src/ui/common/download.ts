import { formatScenario, type Scenario } from '../../scenario/scenario';

export function download(name: string, content: Blob | string) {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(new Blob([content]));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

export function downloadScenario(scenario: Scenario, fallbackName: string, afterTitle = '') {
  const name =
    scenario.title
      ?.toLowerCase()
      .match(/[\p{L}\d]+/gu)
      ?.join('-')
      .slice(0, 60)
      .concat(afterTitle) ?? fallbackName;
  download(`${name}.json`, formatScenario(scenario));
}
