// What a stand-alone executable holds besides the runtime. CompiledProgram in image.proto explains
// the fields.

#ifndef INTERPRETER_IMAGE_PROGRAM_H_
#define INTERPRETER_IMAGE_PROGRAM_H_

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace tarry::image {

struct Program {
  // Throws std::runtime_error if the bytes are damaged.
  static Program Decode(std::string_view bytes);
  std::string Encode() const;

  std::string file_name;
  std::vector<std::string> library_path;
  std::map<std::string, std::string> files;
  std::optional<std::string> source;
  std::string base;
  std::string forms;
};

}  // namespace tarry::image

#endif  // INTERPRETER_IMAGE_PROGRAM_H_
