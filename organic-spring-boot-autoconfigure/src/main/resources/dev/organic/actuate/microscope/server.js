// Talks to the endpoints.

// With these, Spring Security answers 401 in place of a login form or a browser's prompt.
const AS_A_SCRIPT = { Accept: 'application/json', 'X-Requested-With': 'XMLHttpRequest' };
const READ_PATIENCE = 120_000;
const IN_PART = ' It may have been done, whole or in part.';

class Refused extends Error {}

class NotExposed extends Error {}

const query = (members) => `?${new URLSearchParams(Object.entries(members).filter(([, value]) => isThere(value)))}`;

function pathOf(endpoint) {
  const also = endpoint === 'outbox' ? ' It exists only in an application with a database.' : '';
  if (!document.body.dataset[endpoint]) {
    throw new NotExposed(`Add ${endpoint} to management.endpoints.web.exposure.include to see this.${also}`);
  }
  return document.body.dataset[endpoint];
}

const request = (path, options) => fetch(path, { redirect: 'manual', cache: 'no-store', ...options })
  .catch(() => { throw new Error('The application does not answer.'); });

async function answerOf(response, endpoint, verb) {
  if (response.type === 'opaqueredirect' || response.status === 401) {
    throw new Error('You are not logged in. Reload the page to log in.');
  }
  const body = await response.json().catch(() => null);
  if (response.ok && (body || response.status === 204)) {
    return body;
  }
  // The library's own refusals have this one member, and Boot's error page has more.
  if (body?.error && Object.keys(body).length === 1) {
    throw response.status === 400 ? new Refused(body.error) : new Error(body.error);
  }
  throw new Error(response.status === 403 ? `You may not ${verb} the ${endpoint} endpoint (status 403).`
    : `The ${endpoint} endpoint answered with status ${response.status}.`);
}

const read = async (endpoint, suffix = '') => answerOf(
  await request(pathOf(endpoint) + suffix, { headers: AS_A_SCRIPT, signal: AbortSignal.timeout(READ_PATIENCE) }), endpoint, 'read');

const writesNeed = document.querySelector('main').dataset.writesNeed;

const WRITES_OFF = `Writes are off. Set ${writesNeed} to retry, discard and pause.`;

// Spring Security wants its token masked, as the page's headers have it, or under csrf.spa() as the cookie has it.
async function csrfHeaders() {
  const { headers } = await request(location.pathname, { headers: { ...AS_A_SCRIPT, Accept: 'text/html', 'Organic-Csrf': 'fetch' } });
  const name = headers.get('Organic-Csrf-Header');
  const cookie = document.cookie.match(/(?:^|; )XSRF-TOKEN=([^;]+)/)?.[1];
  return [name ? { [name]: headers.get('Organic-Csrf-Token') } : {}, cookie && { [name ?? 'X-XSRF-TOKEN']: cookie }].filter(Boolean);
}

async function write(method, suffix, body) {
  if (writesNeed) {
    throw new Error(WRITES_OFF);
  }
  let response;
  for (const csrf of await csrfHeaders()) {
    const headers = { ...AS_A_SCRIPT, ...csrf, ...(body && { 'Content-Type': 'application/json' }) };
    response = await request(pathOf('outbox') + suffix, { method, headers, body: body && JSON.stringify(body) })
      .catch((error) => { throw new Error(error.message + IN_PART); });
    // Security has refused these before they did anything. Its error page may itself ask for a login.
    if (response.status !== 403 && response.status !== 401 && response.type !== 'opaqueredirect') {
      break;
    }
  }
  return answerOf(response, 'outbox', 'write to').catch((error) => { throw new Error(error.message + (response.status >= 500 ? IN_PART : '')); });
}
