/** Format 1: accounts, tokens and the access log. */
export const ACCESS = "";
