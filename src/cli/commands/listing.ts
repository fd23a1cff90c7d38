/** A command as `--help` shows it. Listings are generated, because the catalog takes too long to load for `--help`. */
export interface Listing {
  /** The command's name in a request, such as `checkDomain`. */
  name: string;
  /** The heading that the command is listed under. */
  group: string;
  summary: string;
  /** The positional argument in commander's notation, such as `<names...>`. */
  argument?: string;
  flags: CommandFlag[];
  /** The words that follow the command's name in its example. */
  example: string;
}

export interface CommandFlag {
  /** The flag's name without the dashes. Most flags are named after the field of `data` that they set. */
  name: string;
  /** The placeholder of its value, such as `<years>`. A switch has none. */
  value?: string;
  description: string;
  isList?: boolean;
}

export function kebab(name: string): string {
  return name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}
