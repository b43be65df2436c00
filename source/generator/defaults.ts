export const defaults = {
	clients: 50_000,
	peaks: {every: '3m', length: '30s', factor: 4},
	access: {
		interval: '50ms',
		methods: {GET: 86, POST: 9, HEAD: 2, PUT: 2, DELETE: 1},
		statuses: {200: 820, 304: 70, 302: 25, 301: 10, 404: 45, 401: 8, 403: 7, 429: 3, 500: 7, 502: 2, 503: 3},
		paths: {
			'/': 14,
			'/products/{item}': 24,
			'/images/{word}-{item}.jpg': 14,
			'/category/{word}': 8,
			'/search?q={word}&session={id}': 8,
			'/static/app.js': 6,
			'/static/site.css': 5,
			'/api/cart': 6,
			'/api/orders?token={id}': 4,
			'/api/stock/{item}': 4,
			'/login': 3,
			'/checkout': 2,
			'/favicon.ico': 2,
		},
	},
	heartbeat: {interval: ['4s', '6s'], messages: {'Heartbeat: {n} workers busy': 1}},
	info: {
		interval: '250ms',
		messages: {
			'Cache refreshed for /products/{item} in {ms} ms': 10,
			'Session {id} opened for user {user}': 8,
			'Order {id} accepted with {n} items': 4,
			'Connection closed by {client} after {n} requests': 4,
			'Mail queued for user {user}': 2,
		},
	},
	warn: {
		interval: '1s',
		messages: {
			'Slow query took {ms} ms on table {word}': 8,
			'Login failed for user {user}': 5,
			'Rate limit reached for {client}': 3,
			'Retrying the stock service, attempt {n}': 2,
			'Session {id} has expired': 2,
		},
	},
	error: {
		interval: '2s',
		messages: {
			'File does not exist: /var/www/html/images/{word}-{item}.jpg': 10,
			'Premature end of script headers: {word}.cgi': 4,
			'AH01630: client denied by server configuration: /var/www/private/{word}': 3,
			'AH01075: Error dispatching request to backend, timed out after {ms} ms': 2,
			'Deadlock found while saving order {id}': 1,
		},
	},
} as const;

export const agents = {
	'Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 Chrome/131.0 Safari/537.36': 40,
	'Mozilla/5.0 (iPhone; CPU iPhone OS 18_1 like Mac OS X) Version/18.1 Mobile Safari/604.1': 25,
	'Mozilla/5.0 (X11; Linux x86_64; rv:133.0) Gecko/20100101 Firefox/133.0': 20,
	'curl/8.11.0': 8,
	'ExampleBot/2.1 (+https://example.com/bot)': 7,
};

export const referrers = {
	'-': 5,
	'https://shop.example.com/': 3,
	'https://shop.example.com/cart': 1,
	'https://search.example.org/': 1,
};

export const words = 'books boots cameras chairs coats games lamps maps pens plants radios rugs tea tools'.split(' ');
