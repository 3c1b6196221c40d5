// One process, so that all the scenarios share a browser and their footage.
import './opening.e2e.ts';
import './video.e2e.ts';
import './panorama.e2e.ts';
import './compare.e2e.ts';
