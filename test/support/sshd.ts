import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import os from 'node:os';
import path from 'node:path';

const PLACES = ['/usr/sbin/sshd', '/usr/bin/sshd', '/usr/local/sbin/sshd'];

async function freePort() {
  const server = net.createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as net.AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** Gives the calling suite an sshd on a loopback port, which lets in only this user, by a key made for it. */
export function useSshd() {
  let dir: string;
  let server: ReturnType<typeof spawn>;
  let port: number;
  let log = '';
  const file = (name: string) => path.join(dir, name);

  before(async () => {
    const program = PLACES.find((place) => fs.existsSync(place));
    if (!program) throw new Error('These tests need sshd. Install openssh-server.');
    dir = fs.mkdtempSync(path.join(os.tmpdir(), 'fredastaire-sshd-'));
    port = await freePort();
    for (const key of ['host', 'client']) {
      execFileSync('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', file(key)]);
    }
    fs.writeFileSync(file('known_hosts'), `[127.0.0.1]:${port} ${fs.readFileSync(file('host.pub'), 'utf8')}`);
    const settings = [
      `ListenAddress 127.0.0.1:${port}`,
      `HostKey "${file('host')}"`,
      `AuthorizedKeysFile "${file('client.pub')}"`,
      `AllowUsers ${os.userInfo().username}`,
      'AuthenticationMethods publickey',
      'AcceptEnv TMPDIR',
      // The remote shell must not read this user's start-up files.
      `SetEnv "HOME=${dir}"`,
      'DisableForwarding yes',
      'PermitUserRC no',
      'PidFile none',
      'UsePAM no',
      // The keys lie below the temporary folder, to which all may write.
      'StrictModes no',
    ];
    fs.writeFileSync(file('sshd_config'), `${settings.join('\n')}\n`);
    // Run by root, it needs this empty folder. Debian leaves it to the service, which a container never starts.
    if (process.platform === 'linux' && process.getuid() === 0) {
      fs.mkdirSync('/run/sshd', { recursive: true, mode: 0o755 });
    }

    server = spawn(program, ['-D', '-e', '-f', file('sshd_config')], { stdio: ['ignore', 'ignore', 'pipe'] });
    await new Promise<void>((resolve, reject) => {
      server.on('error', reject).on('close', () => reject(new Error(`sshd ended:\n${log}`)));
      server.stderr.setEncoding('utf8').on('data', (text) => {
        log += text;
        if (log.includes('Server listening')) resolve();
      });
    });
  });

  after(async () => {
    if (server?.kill()) await once(server, 'exit');
    if (dir) fs.rmSync(dir, { recursive: true });
  });

  return {
    logins: () => log.split('Accepted publickey').length - 1,
    /** A file for `ssh -F`, which then reads no other. Any host name leads to this server. */
    clientConfig(temporaryFolder: string) {
      const settings = [
        'HostName 127.0.0.1',
        `Port ${port}`,
        `IdentityFile "${file('client')}"`,
        'IdentitiesOnly yes',
        'IdentityAgent none',
        `UserKnownHostsFile "${file('known_hosts')}"`,
        'GlobalKnownHostsFile /dev/null',
        'StrictHostKeyChecking yes',
        'UpdateHostKeys no',
        `SetEnv "TMPDIR=${temporaryFolder}"`,
      ];
      fs.writeFileSync(file('ssh_config'), `${settings.join('\n')}\n`);
      return file('ssh_config');
    },
  };
}
