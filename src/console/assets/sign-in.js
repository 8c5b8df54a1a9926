// @ts-check

// A form whose session has ended waits in its tab while the person signs in in another.
const SIGN_INS = "rolegraph-sign-ins";
const heldFormButton = document.querySelector("#held-form button");
if (heldFormButton instanceof HTMLButtonElement) {
  const channel = new BroadcastChannel(SIGN_INS);
  channel.addEventListener("message", ({ data }) => {
    if (data !== "signed in") return;
    channel.postMessage("taken");
    channel.close();
    heldFormButton.click();
  });
}
if (document.querySelector("#signed-in-again")) {
  const channel = new BroadcastChannel(SIGN_INS);
  channel.addEventListener("message", ({ data }) => data === "taken" && window.close());
  channel.postMessage("signed in");
}
