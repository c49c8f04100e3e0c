export const DATA_2 = ``;
