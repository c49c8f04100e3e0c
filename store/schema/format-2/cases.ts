export const CASES_2 = ``;
