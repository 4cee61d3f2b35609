/** The HTTP port: health, metrics, the JSON API and the dashboard. */
package periscope.monitor;
