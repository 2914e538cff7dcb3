// make_seeds FOLDER FILE...: cuts Scheme files into small first inputs for the fuzzers. Each piece
// goes in FOLDER/reader and FOLDER/compiler, and the image of what it defines in FOLDER/image.

#include <filesystem>
#include <fstream>
#include <iostream>
#include <sstream>
#include <string>
#include <vector>

#include "tests/interpreter/image/traveller.h"

namespace tarry {
namespace {

constexpr std::size_t kPieceBytes = 250;
constexpr const char* kChecks =
    "(define-macro (check e . rest) e) (define-macro (check-error e . rest) `(guard (c (#t c)) "
    ",e))";

void Store(const std::filesystem::path& folder, const std::string& bytes) {
  create_directories(folder);
  std::ofstream(folder / std::to_string(std::hash<std::string>()(bytes)), std::ios::binary)
      << bytes;
}

void Cut(const std::filesystem::path& folder, const std::string& text) {
  Traveller traveller;
  std::istringstream lines(text);
  std::string piece;
  for (std::string line; std::getline(lines, line);) {
    if (!line.starts_with(';')) piece += line + '\n';
    if (piece.size() < kPieceBytes || Session::CheckComplete(piece) != Completeness::kComplete)
      continue;
    Store(folder / "reader", piece);
    if (piece.find("(check") != std::string::npos) piece.insert(0, kChecks);
    Store(folder / "compiler", piece);
    if (piece.starts_with("(define ") || piece.starts_with("(define-syntax") ||
        piece.starts_with("(define-record")) {
      traveller.Renew();
      traveller.Run(piece);
      Store(folder / "image", traveller.Save());
    }
    piece.clear();
  }
}

}  // namespace
}  // namespace tarry

int main(int argc, char** argv) {
  if (argc < 3) {
    std::cerr << "usage: make_seeds FOLDER FILE...\n";
    return 2;
  }
  for (const char* file : std::span(argv + 2, argv + argc))
    tarry::Cut(argv[1], tarry::ContentsOf(file));
}
