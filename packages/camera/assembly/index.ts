export { addTracks } from './equations';
export { measureTracks } from './errors';
