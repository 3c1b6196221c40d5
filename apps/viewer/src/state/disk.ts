// The File System Access API, which only some browsers have.

type Picker = (options: { suggestedName: string }) => Promise<FileSystemFileHandle>;

/** Asks where a file is to go. Undefined where the browser cannot, or may not. */
export async function chooseFile(suggestedName: string): Promise<FileSystemFileHandle | 'declined' | undefined> {
  const { showSaveFilePicker } = globalThis as { showSaveFilePicker?: Picker };
  return showSaveFilePicker?.({ suggestedName }).catch(({ name }: Error) =>
    name === 'AbortError' ? 'declined' : undefined,
  );
}

/** Choosing a file creates it, so a save that fails or is cancelled would leave an empty one. */
export async function removeIfEmpty(handle?: FileSystemFileHandle & { remove?: () => Promise<void> }): Promise<void> {
  try {
    if ((await handle?.getFile())?.size === 0) await handle?.remove?.();
  } catch {
    // It is gone already, or the browser still holds it. Either way the save's own error matters more.
  }
}
