// Gives the blocks of an image the checksums that they should have.

#ifndef TESTS_INTERPRETER_IMAGE_SEAL_H_
#define TESTS_INTERPRETER_IMAGE_SEAL_H_

#include <cstdint>
#include <string>

#include "interpreter/image/blocks.h"
#include "interpreter/image/image.pb.h"

namespace tarry {

inline std::string Sealed(const image::v1::Image& whole) {
  image::v1::Image start;
  start.set_mark(whole.mark());
  std::string bytes = start.SerializeAsString();
  std::uint32_t checksum = 0;
  for (const image::v1::Block& block : whole.blocks()) {
    checksum = image::ExtendChecksum(checksum, block.SerializeAsString());
    image::v1::Image part;
    *part.add_blocks() = block;
    part.add_checksums(checksum);
    bytes += part.SerializeAsString();
  }
  return bytes;
}

}  // namespace tarry

#endif  // TESTS_INTERPRETER_IMAGE_SEAL_H_
