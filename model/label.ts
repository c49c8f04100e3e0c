/** Spreadsheets drop leading zeros, so line 010 and line 10 are one. */
export function labelKey(label: string): string {
  return label
    .trim()
    .toLowerCase()
    .replace(/^0+(?=.)/, "");
}
