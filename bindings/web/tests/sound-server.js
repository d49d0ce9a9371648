// A PulseAudio server of the tests' own, with no hardware. It has two outputs, "desk" and "radio",
// and what goes to "radio" comes in again at its one microphone.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync } from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { scratch } from "./harness.js";

export async function startSoundServer() {
  const folder = mkdtempSync(path.join(scratch, "pulse-"));
  const socket = path.join(folder, "socket");
  const env = { PULSE_SERVER: `unix:${socket}` };
  const modules = [
    "module-null-sink norewinds=1 rate=48000 sink_name=desk sink_properties=device.description=desk",
    "module-null-sink norewinds=1 rate=48000 sink_name=radio sink_properties=device.description=radio",
    "module-remap-source master=radio.monitor source_name=microphone",
    `module-native-protocol-unix auth-anonymous=1 socket=${socket}`,
  ];
  const flags =
    "-n --exit-idle-time=-1 --use-pid-file=no --realtime=no --high-priority=no --disable-shm";
  const server = spawn(
    "pulseaudio",
    [...flags.split(" "), ...modules.map((line) => `--load=${line}`)],
    {
      stdio: "ignore",
      env: {
        PATH: process.env.PATH,
        HOME: folder,
        XDG_RUNTIME_DIR: folder,
        DBUS_SESSION_BUS_ADDRESS: "disabled:",
        DBUS_SYSTEM_BUS_ADDRESS: "disabled:",
      },
    },
  );
  while (!existsSync(socket)) {
    if (server.exitCode !== null) {
      throw new Error("PulseAudio did not start");
    }
    await sleep(50);
  }
  return {
    env,
    stop: () => server.kill(),
    /** Writes what an output plays during an action to a WAV file in the scratch folder. */
    async record(output, name, action) {
      const words = [
        `--device=${output}.monitor`,
        "--channels=1",
        "--rate=48000",
        "--latency-msec=100",
        "--file-format=wav",
        name,
      ];
      const recorder = spawn("parec", words, { cwd: scratch, env: { ...process.env, ...env } });
      try {
        await sleep(1000);
        await action();
        await sleep(1000);
      } finally {
        recorder.kill("SIGINT");
        await once(recorder, "exit");
      }
    },
  };
}
