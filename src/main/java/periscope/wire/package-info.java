/** The messages of {@code proto/} to and from the library's types, their framing, and clients. */
package periscope.wire;
