// An Engine is a Base behind a small header.

#ifndef INTERPRETER_ENGINE_PARTS_H_
#define INTERPRETER_ENGINE_PARTS_H_

#include "interpreter/base.h"
#include "interpreter/engine.h"

namespace tarry {

struct Engine::Parts : Base {
  using Base::Base;
};

}  // namespace tarry

#endif  // INTERPRETER_ENGINE_PARTS_H_
