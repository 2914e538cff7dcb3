#include "interpreter/image/program.h"

#include <algorithm>
#include <climits>
#include <stdexcept>

#include "interpreter/image/blocks.h"

namespace tarry::image {

Program Program::Decode(std::string_view bytes) {
  v1::CompiledProgram saved;
  const std::size_t size = bytes.size() - std::min(bytes.size(), sizeof(std::uint32_t));
  const std::uint32_t checksum = ExtendChecksum(0, bytes.substr(0, size));
  if (bytes.substr(size) != BytesOf(std::span(&checksum, 1)) || size > INT_MAX ||
      !saved.ParseFromArray(bytes.data(), static_cast<int>(size))) {
    throw std::runtime_error("the program in this executable is damaged");
  }
  Program program{.file_name = saved.file_name(),
                  .library_path = {saved.library_path().begin(), saved.library_path().end()},
                  .base = saved.base(),
                  .forms = saved.forms()};
  for (const auto& file : saved.files()) program.files[file.path()] = file.text();
  if (saved.has_source()) program.source = saved.source();
  return program;
}

std::string Program::Encode() const {
  v1::CompiledProgram saved;
  saved.set_file_name(file_name);
  saved.mutable_library_path()->Add(library_path.begin(), library_path.end());
  for (const auto& [path, text] : files) {
    v1::CompiledProgram::File& file = *saved.add_files();
    file.set_path(path);
    file.set_text(text);
  }
  if (source) saved.set_source(*source);
  saved.set_base(base);
  saved.set_forms(forms);
  std::string bytes;
  if (!saved.SerializeToString(&bytes)) throw std::runtime_error("the program is too large");
  const std::uint32_t checksum = ExtendChecksum(0, bytes);
  return bytes.append(BytesOf(std::span(&checksum, 1)));
}

}  // namespace tarry::image
