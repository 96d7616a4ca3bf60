// SPDX-License-Identifier: GPL-2.0-or-later
// switchboard.mjs ADDRESS PERCENT-LOST JITTER-MS: serves page.html to the browsers a and b, swaps
// their descriptions, prints what they report, and is the network between them.
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';

const [address, percentLost, jitterMs] = process.argv.slice(2);
const page = readFileSync(new URL('page.html', import.meta.url));

// Each browser takes its own socket here for the other browser.
async function createEnd() {
	const end = { socket: createSocket('udp4') };

	end.description = new Promise((resolve) => (end.describe = resolve));
	await once(end.socket.bind(0, address), 'listening');
	return end;
}

function carry(from, to) {
	from.socket.on('message', (packet, sender) => {
		const deliver = () => to.socket.send(packet, to.browser.port, to.browser.address);

		from.browser = sender;
		if (!to.browser || 100 * Math.random() < percentLost)
			return;
		if (jitterMs > 0)
			setTimeout(deliver, Math.random() * jitterMs);
		else
			deliver();
	});
}

function withOurCandidate(description, end) {
	const candidate = `a=candidate:1 1 udp 1 ${address} ${end.socket.address().port} typ host`;

	return `${description.replace(/^a=(candidate:|end-of-candidates).*\r\n/gm, '')}${candidate}\r\n`;
}

const ends = { a: await createEnd(), b: await createEnd() };

carry(ends.a, ends.b);
carry(ends.b, ends.a);
createServer(async (request, response) => {
	const url = new URL(request.url, 'http://127.0.0.1');
	const name = url.searchParams.get('end');
	const [end, other] = name === 'a' ? [ends.a, ends.b] : [ends.b, ends.a];

	if (url.pathname === '/')
		response.setHeader('Content-Type', 'text/html').write(page);
	else if (url.pathname === '/log')
		console.log(name, await text(request));
	else if (url.pathname !== '/description')
		response.statusCode = 404;
	else if (request.method === 'POST')
		end.describe(await text(request));
	else
		response.write(withOurCandidate(await other.description, end));
	response.end();
}).listen(8000, '127.0.0.1', () => console.log('listening'));
