// page.mk writes this script, for the service worker.
declare const VERSION: string;
declare const FILES: string[];
