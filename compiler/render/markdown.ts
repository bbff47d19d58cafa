/** Users' text as Markdown that shows it as it is. */
export function markdownText(text: string): string {
  return text
    .replace(/\s+/g, " ")
    .replace(/[\\`*_[\]|~$#!]/g, "\\$&")
    .replace(/[<>&@]/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function markdownTable([heading, ...rows]: readonly (readonly string[])[]): string[] {
  return [heading, heading.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`);
}
