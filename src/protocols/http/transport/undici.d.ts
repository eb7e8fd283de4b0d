// This module loads in a fifth of the time of the whole package. It is not public, so undici's version is pinned.
declare module 'undici/lib/dispatcher/client.js' {
  import { Client } from 'undici';
  export default Client;
}
