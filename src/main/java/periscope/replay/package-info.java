/** Recordings, users' sample files and time-domain IQ, as sequences of CPIs. */
package periscope.replay;
