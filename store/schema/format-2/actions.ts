export const ACTIONS_2 = ``;
