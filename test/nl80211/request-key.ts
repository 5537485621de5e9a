/** What a recording files a request under: all of it but its length and its sequence number. */
export function keyOf(protocol, request) {
  return `${protocol} ${request.toString('hex', 4, 8)} ${request.toString('hex', 16)}`;
}
