// Everything of a build that a program can name, as a map from the name to its type.

function* exportsOf(module, prefix) {
  for (const [name, value] of Object.entries(module)) {
    yield [`export ${prefix}${name}`, typeof value];
    if (value[Symbol.toStringTag] === 'Module') yield* exportsOf(value, `${name}.`);
  }
}

function* commandsOf(command, path) {
  yield [`command ${path}`, 'command'];
  for (const [at, { required, variadic }] of command.registeredArguments.entries()) {
    yield [`argument ${at + 1} of ${path}`, `${required ? 'required' : 'optional'}${variadic ? ' list' : ''}`];
  }
  for (const { long, short, required, variadic, mandatory, argChoices = [] } of command.options) {
    const type = `${mandatory ? 'required ' : ''}${variadic ? 'list' : required ? 'value' : 'switch'}`;
    for (const flag of [long, short].filter(Boolean)) yield [`flag ${path} ${flag}`, type];
    for (const choice of argChoices) yield [`flag ${path} ${long} ${choice}`, 'choice'];
  }
  for (const each of command.commands) yield* commandsOf(each, `${path} ${each.name()}`);
}

/** The OpenAPI document has every column that an analysis can give, whatever its parameters. */
function* routesOf(document) {
  const resolved = (part) => part.$ref?.split('/').reduce((at, key) => (key === '#' ? document : at[key]), {}) ?? part;
  for (const [path, { get }] of Object.entries(document.paths)) {
    const { content } = get.responses[200];
    for (const mediaType of Object.keys(content)) yield [`route ${path} as ${mediaType}`, 'route'];
    for (const { name, schema } of get.parameters.map(resolved)) yield [`parameter ${path} ${name}`, schema.type];
    for (const [name, column] of Object.entries(resolved(content['application/json'].schema.items).properties)) {
      yield [`column ${path} ${name}`, [column.type, column.format, column['x-unit']].filter(Boolean).join(' ')];
    }
  }
}

/** The routes that the OpenAPI document leaves out, but for the app's own files. */
async function* otherRoutes(url) {
  for (const path of ['/api/', '/api/docs', '/api/live', '/api/openapi.json']) {
    const { status, headers, body } = await fetch(url + path);
    await body.cancel();
    yield [`route ${path}`, `${status} ${headers.get('content-type').split(';')[0]}`];
  }
}

export async function surfaceOf(library, program, url, viewColumns) {
  const entries = [
    ...exportsOf(library, ''),
    ...commandsOf(program, 'slipscope'),
    ...routesOf(await (await fetch(`${url}/api/openapi.json`)).json()),
    ...viewColumns.map(({ view, name, type }) => [`view ${view} ${name}`, type]),
  ];
  for await (const entry of otherRoutes(url)) entries.push(entry);
  return Object.fromEntries(entries);
}
