/** The service: radios' connections, each with its own ring, plans and tracks. */
package periscope.service;
