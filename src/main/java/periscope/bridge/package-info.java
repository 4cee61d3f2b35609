/** Feeds a service from other people's radios, over ZeroMQ. */
package periscope.bridge;
