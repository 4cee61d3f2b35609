/** Sends tracks where operators look: ASTERIX, Cursor-on-Target and Kafka. */
package periscope.publish;
