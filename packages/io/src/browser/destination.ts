/** Where a video is written: a file that the user chose, or any stream of bytes. */
export type Destination = FileSystemFileHandle | WritableStream<Uint8Array>;
