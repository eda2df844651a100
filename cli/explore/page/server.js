// Calls to the engine. A reply is a stream of messages: a line of JSON, then as many bytes as it says.

const NEWLINE = 10;

async function* messages(body) {
  const reader = body.getReader();
  let chunk = new Uint8Array();
  // Takes up to `count` bytes, or up to the end of the line.
  async function take(count) {
    if (chunk.length === 0) chunk = (await reader.read()).value;
    if (!chunk) return null;
    const piece = chunk.subarray(0, count || chunk.indexOf(NEWLINE) + 1 || chunk.length);
    chunk = chunk.subarray(piece.length);
    return piece;
  }

  const decoder = new TextDecoder();
  let line = "";
  for (let piece = await take(); piece; piece = await take()) {
    line += decoder.decode(piece, { stream: true });
    if (!line.endsWith("\n")) continue;
    const message = JSON.parse(line);
    line = "";
    message.data = new Uint8Array(message.bytes || 0);
    for (let filled = 0; filled < message.data.length; filled += piece.length) {
      piece = await take(message.data.length - filled);
      message.data.set(piece, filled);
    }
    yield message;
  }
}

/** Returns the last result. Aborting `signal` cancels the engine's work. */
export async function call(name, values, { file, signal, onResult, onProgress } = {}) {
  const line = JSON.stringify(values) + "\n";
  let result;
  try {
    const response = await fetch(name, { method: "POST", body: file ? new Blob([line, file]) : line, signal });
    if (!response.ok) throw new Error((await response.text()).trim() || response.statusText);
    for await (const message of messages(response.body)) {
      if (signal) signal.throwIfAborted();
      if (message.error) throw new Error(message.error);
      if (!message.phase) result = message;
      const listener = message.phase ? onProgress : onResult;
      if (listener) listener(message);
    }
  } catch (error) {
    if (!(error instanceof TypeError)) throw error;
    throw new Error("Hadal does not answer. Is 'hadal explore' still running?");
  }
  return result;
}
