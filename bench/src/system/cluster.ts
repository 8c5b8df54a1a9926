// `cluster.ts COUNT SCRIPT ARGUMENTS...` runs a Node.js server as several processes on one port.

import cluster from "node:cluster";

const [count, exec, ...args] = process.argv.slice(2);
cluster.setupPrimary({ exec, args });
cluster.on("exit", () => process.exit(1));
for (let worker = 0; worker < Number(count); worker++) cluster.fork();
