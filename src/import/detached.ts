/** A copy of a text. A substring keeps its whole parent alive, which would be a whole piece of the input. */
export const detached = (text: string): string => ` ${text}`.slice(1);
