// The libraries of the language server are large, and nobody debugs them here. So they are minified into a file of
// their own, which has no source map.
import { build, type Plugin } from 'rolldown';

const SOURCE = 'src/lsp/protocol.ts';

export const protocolApart: Plugin = {
  name: 'protocol-apart',
  resolveId(name, importer) {
    if (name !== './protocol' || !/[\\/]src[\\/]lsp[\\/]/.test(importer ?? '')) return undefined;
    // The server's own code lands beside the command's entry.
    return { id: '../lsp/protocol.js', external: 'absolute' };
  },
};

/** Gives the files that went into it. */
export async function buildProtocol(): Promise<string[]> {
  const { output } = await build({
    input: SOURCE,
    platform: 'node',
    output: { file: 'dist/src/lsp/protocol.js', format: 'cjs', minify: true, comments: false },
  });
  return output[0].moduleIds;
}
