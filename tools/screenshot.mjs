// Makes the README's picture of a bus reset in progress: npm run screenshot
import { withPage } from './site.mjs';

await withPage(
  (newPage) =>
    newPage(async (page) => {
      await page.locator('[data-address="0000:02:00.0"]').click();
      await page.getByRole('button', { name: 'Reset bus' }).click();
      await page.getByRole('button', { name: 'Pause' }).click();
      await page.getByRole('slider').fill('14');
      await page.mouse.move(0, 0);
      await page.waitForTimeout(1000);
      await page.screenshot({ path: 'docs/bus-reset.png' });
    }),
  { viewport: { width: 1440, height: 860 }, deviceScaleFactor: 1.25 },
);
