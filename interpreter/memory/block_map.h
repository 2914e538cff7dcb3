// A picture of the heap's blocks, for people. It is drawn while sessions run, so its cells are not
// all from the same instant.

#ifndef INTERPRETER_MEMORY_BLOCK_MAP_H_
#define INTERPRETER_MEMORY_BLOCK_MAP_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace tarry {

enum class BlockKind : std::uint8_t {
  kReleased,  // Free, and its pages are back with the system.
  kFree,      // Free, and ready for use.
  kObjects,
  kLarge,   // Part of one large object.
  kFrozen,  // The standard libraries.
  kStack,   // An allocation stack, its entry table or its worklist.
};

struct BlockMap {
  static constexpr std::size_t kMostCells = 4096;

  // A cell of several blocks shows their commonest kind, and how full some of that kind are.
  struct Cell {
    BlockKind kind = BlockKind::kReleased;
    std::uint8_t percent_full = 0;  // Found by the last mark, or allocated since.
  };

  std::string name;
  std::size_t block_bytes = 0;
  std::size_t blocks = 0;
  std::size_t blocks_per_cell = 1;
  std::vector<Cell> cells;  // In order of address.
};

}  // namespace tarry

#endif  // INTERPRETER_MEMORY_BLOCK_MAP_H_
