// The few requests that dockerode cannot make: it gives no access to an answer's headers, and cannot abort an inspect.
import http from "node:http";
import { text } from "node:stream/consumers";

export async function get(
  agent: http.Agent,
  path: string,
  withinMs: number,
): Promise<{ headers: http.IncomingHttpHeaders; body: string }> {
  const signal = AbortSignal.timeout(withinMs);
  try {
    const response = await new Promise<http.IncomingMessage>((resolve, reject) => {
      http.get({ agent, path, signal }, resolve).on("error", reject);
    });
    const { statusCode, headers } = response;
    const body = await text(response);
    if (statusCode === 200) return { headers, body };
    throw Object.assign(new Error(`it answered ${statusCode} ${body.slice(0, 200)}`), { statusCode });
  } catch (error) {
    throw signal.aborted ? new Error(`no answer in ${withinMs / 1000} s`) : error;
  }
}

export async function getJson<Answer>(agent: http.Agent, path: string, withinMs: number): Promise<Answer> {
  const { body } = await get(agent, path, withinMs);
  if (!body.startsWith("{")) throw new Error("that is not a container engine");
  return JSON.parse(body);
}
