// No test may reach another host, whatever the machine's environment says.
for (const name of Object.keys(process.env)) {
  if (/^(https?_proxy|all_proxy|no_proxy|github_.*|input_.*|runner_.*)$/i.test(name)) delete process.env[name];
}
process.env.GITHUB_API_URL = 'http://127.0.0.1:1';
