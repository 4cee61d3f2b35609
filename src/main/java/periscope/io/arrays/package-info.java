/** Numeric arrays in other people's file formats. Internal. */
@NullMarked
package periscope.io.arrays;

import org.jspecify.annotations.NullMarked;
