import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { request } from "node:http";
import { createServer } from "node:https";
import { after } from "node:test";

/** Ends TLS on loopback with a certificate of its own, and forwards as docs/operations.md says. */
export async function behindTls(server) {
  const pem = execFileSync(
    "openssl",
    "req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=127.0.0.1 -keyout -".split(" "),
    { stdio: ["ignore", "pipe", "ignore"] },
  );
  const { hostname, port, pathname } = new URL(server.url);
  const proxy = createServer({ key: pem, cert: pem }, (asked, answer) => {
    const headers = { ...asked.headers, "x-forwarded-proto": "https" };
    const forwarded = request({ hostname, port, method: asked.method, path: asked.url, headers });
    forwarded.on("response", (it) => it.pipe(answer.writeHead(it.statusCode, it.rawHeaders)));
    forwarded.on("error", () => answer.destroy());
    asked.pipe(forwarded);
  }).listen(0, "127.0.0.1");
  await once(proxy, "listening");
  after(() => proxy.close().closeAllConnections());
  return { ...server, url: `https://127.0.0.1:${proxy.address().port}${pathname}` };
}
