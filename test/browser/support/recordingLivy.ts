import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';

/** A stand-in for Livy that runs nothing and records what it is sent. Code holding HOLD runs until `release`. */
export class RecordingLivy {
  url = '';
  calls: string[] = [];
  created: Record<string, unknown>[] = [];
  holding = false;
  /** The next session dies with this log. */
  failWith?: string;
  private sessions = new Map<number, object>();
  private server = createServer(async (request, response) => {
    const body = await text(request);
    this.calls.push(`${request.method} ${request.url}`);
    response.writeHead(request.method === 'POST' ? 201 : 200, {
      'Content-Type': 'application/json'
    });
    response.end(
      JSON.stringify(
        this.answer(request.method!, request.url!.split('?')[0].split('/').slice(2), body)
      )
    );
  });

  async start() {
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    this.url = `http://127.0.0.1:${(this.server.address() as AddressInfo).port}`;
  }

  stop() {
    this.server.closeAllConnections();
    this.server.close();
  }

  release() {
    this.holding = false;
  }

  private answer(method: string, [id, part]: string[], body: string) {
    if (id === undefined && method === 'POST') {
      const request = JSON.parse(body);
      const log = this.failWith ? [this.failWith] : [];
      const session = {
        id: this.sessions.size + this.calls.length,
        state: this.failWith ? 'dead' : 'idle',
        kind: request.kind,
        appId: null,
        appInfo: {},
        log
      };
      this.failWith = undefined;
      this.created.push(request);
      this.sessions.set(session.id, session);
      return session;
    }
    if (id === undefined) {
      return { from: 0, total: this.sessions.size, sessions: [...this.sessions.values()] };
    }
    if (part === 'statements') {
      this.holding ||= body.includes('HOLD');
      return {
        id: 0,
        state: this.holding ? 'running' : 'available',
        progress: 0,
        output: { status: 'ok', data: { 'text/plain': 'ran' } }
      };
    }
    return method === 'DELETE'
      ? { deleted: this.sessions.delete(Number(id)) }
      : this.sessions.get(Number(id));
  }
}
