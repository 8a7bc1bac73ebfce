import type { Picked } from "../api/upload.js";

export function pickedFile(file: File): Picked {
  return { name: file.name, files: new Map([[file.name, file]]) };
}

/** The files and folders of a drop. It must be called during the event, after which the browser withdraws them. */
export function pickedFrom({ items }: DataTransfer): Promise<Picked[]> {
  const picked = [...items].flatMap((item) => {
    const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
    if (entry?.isDirectory) return filesIn(entry).then((files) => ({ name: `${entry.name}/`, files: new Map(files) }));
    return file ? Promise.resolve(pickedFile(file)) : [];
  });
  return Promise.all(picked);
}

/** At any depth, by their paths, and without what is hidden. */
async function filesIn(entry: FileSystemEntry): Promise<[string, File][]> {
  if (entry.isFile)
    return [[entry.fullPath.slice(1), await new Promise((...ends) => (entry as FileSystemFileEntry).file(...ends))]];
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const files: [string, File][] = [];
  for (;;) {
    const entries = await new Promise<FileSystemEntry[]>((...ends) => reader.readEntries(...ends));
    if (entries.length === 0) return files;
    for (const each of entries) if (!each.name.startsWith(".")) files.push(...(await filesIn(each)));
  }
}
