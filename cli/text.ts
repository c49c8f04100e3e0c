/** Keeps text from a file from moving the cursor or recolouring the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, " ");
}

export function count(number: number, one: string, many = `${one}s`): string {
  return `${number.toLocaleString("en")} ${number === 1 ? one : many}`;
}

/** 84.413 as railways write it, 84+413. */
export function pkText(pk: number): string {
  return pk.toFixed(3).replace(".", "+");
}

/** Folds a paragraph to the width of a small terminal. */
export function folded(text: string, indent: number): string {
  const lines = printable(text).match(new RegExp(`\\S.{0,${99 - indent}}(?= |$)|\\S+`, "g")) ?? [];
  return lines.map((line) => " ".repeat(indent) + line).join("\n");
}
