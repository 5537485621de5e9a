/** For reads of /proc and /sys: a container may have neither, and a process or a card can go between two reads. */
export function orNull<Value>(read: () => Value): Value | null {
  try {
    return read();
  } catch {
    return null;
  }
}
