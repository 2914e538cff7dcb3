// native_trees malloc|boehm DEPTH: runs the binary trees of trees.scm on two threads, and prints
// the nodes of both and the seconds.

#define GC_THREADS
#include <gc.h>

#include <chrono>
#include <cstdint>
#include <cstdlib>
#include <future>
#include <iostream>
#include <string>

namespace {

struct Node {
  Node* left;
  Node* right;
};

std::int64_t Size(const Node* tree) {
  return tree->left == nullptr ? 1 : 1 + Size(tree->left) + Size(tree->right);
}

struct Malloc {
  static void* Allocate() { return std::malloc(sizeof(Node)); }
  static void Drop(Node* tree) {
    if (tree->left != nullptr) {
      Drop(tree->left);
      Drop(tree->right);
    }
    std::free(tree);
  }
};

// One of these makes its thread known to the collector.
struct Boehm {
  Boehm() {
    GC_stack_base stack;
    GC_get_stack_base(&stack);
    GC_register_my_thread(&stack);
  }
  ~Boehm() { GC_unregister_my_thread(); }

  static void* Allocate() { return GC_MALLOC(sizeof(Node)); }
  static void Drop(Node* /*tree*/) {}
};

template <typename Heap>
Node* Make(int depth) {
  const Node node = depth == 0 ? Node{} : Node{Make<Heap>(depth - 1), Make<Heap>(depth - 1)};
  return new (Heap::Allocate()) Node(node);
}

template <typename Heap>
std::int64_t BinaryTrees(int deepest) {
  [[maybe_unused]] const Heap heap;
  const Node* long_lived = Make<Heap>(deepest);
  std::int64_t nodes = 0;
  for (int depth = 4; depth <= deepest; depth += 2) {
    for (int count = 1 << (deepest - depth + 4); count > 0; --count) {
      Node* tree = Make<Heap>(depth);
      nodes += Size(tree);
      Heap::Drop(tree);
    }
  }
  return nodes + Size(long_lived);
}

}  // namespace

int main(int argc, char** argv) {
  const std::string heap = argc == 3 ? argv[1] : "";
  if (heap != "malloc" && heap != "boehm") {
    std::cerr << "usage: native_trees malloc|boehm DEPTH\n";
    return 2;
  }
  if (heap == "boehm") {
    GC_INIT();
    GC_allow_register_threads();
  }
  const auto work = heap == "boehm" ? BinaryTrees<Boehm> : BinaryTrees<Malloc>;
  const auto start = std::chrono::steady_clock::now();
  auto first = std::async(std::launch::async, work, std::stoi(argv[2]));
  auto second = std::async(std::launch::async, work, std::stoi(argv[2]));
  const std::int64_t nodes = first.get() + second.get();
  const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
  std::cout << nodes << ' ' << taken.count() << '\n';
}
