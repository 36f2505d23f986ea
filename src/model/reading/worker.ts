import type { Reading } from './textReader';

// The packages that JupyterLab's builder shares can only be loaded late.
self.onmessage = async ({ data }: MessageEvent<Reading>): Promise<void> => {
  try {
    self.postMessage(
      'file' in data
        ? (await import('./importReader')).readImport(data)
        : (await import('./adviceReader')).readAdvice(data)
    );
  } catch (error) {
    self.postMessage({ error: String(error) });
  }
};
