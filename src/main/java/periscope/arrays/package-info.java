/** Numeric arrays in other people's file formats. */
@NullMarked
package periscope.arrays;

import org.jspecify.annotations.NullMarked;
