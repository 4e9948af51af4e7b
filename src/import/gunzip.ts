// Loaded on demand: fflate builds its tables at start-up. Importing the library itself that way would bundle all of it.
export { Gunzip } from 'fflate';
