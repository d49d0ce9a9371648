// What browsers have and TypeScript's library for pages lacks.

declare class AudioWorkletProcessor {
  readonly port: MessagePort;
}
declare const sampleRate: number;
declare function registerProcessor(name: string, processor: new () => AudioWorkletProcessor): void;

declare class MediaStreamTrackProcessor {
  constructor(options: { track: MediaStreamTrack; maxBufferSize: number });
  readonly readable: ReadableStream<AudioData>;
}

interface MediaDevices {
  selectAudioOutput?(options: { deviceId: string }): Promise<MediaDeviceInfo>;
}
