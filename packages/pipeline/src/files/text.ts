import { RollstitchError } from '@rollstitch/core';

/** A file that a user chose. A `File` will do, in Node too. */
export type UserFile = Pick<File, 'name' | 'arrayBuffer'>;

/** The error for a file that is of no use. `reason` is the cause and the next step, without the last full stop. */
export function refusal({ name }: UserFile, reason: string, cause?: unknown): RollstitchError {
  return new RollstitchError('unreadable-input', `Cannot use ${name}: ${reason}.`, { cause });
}

/** A file's text, trimmed and with plain line ends and spaces. It may be UTF-8, or UTF-16 as PowerShell and Notepad write it. */
export async function readText(file: UserFile): Promise<string> {
  const bytes = new Uint8Array(await file.arrayBuffer());
  // These formats start with an ASCII character, so a zero beside it stands for a missing byte-order mark.
  const [isLittle, isBig] = [bytes[0] === 0xff || bytes[1] === 0, bytes[0] === 0xfe || bytes[0] === 0];
  const text = new TextDecoder(isBig ? 'utf-16be' : isLittle ? 'utf-16le' : 'utf-8').decode(bytes);
  return text.replace(/\r\n?/g, '\n').replaceAll('\u00a0', ' ').trim();
}
