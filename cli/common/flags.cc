#include "cli/common/flags.h"

#include <CLI/CLI.hpp>
#include <algorithm>
#include <filesystem>
#include <iostream>
#include <stdexcept>

namespace tarry::cli {
namespace {

using util::Unit;

constexpr int kHelpColumn = 28;

// CLI11 takes an argument like [a,b] for a list. This, which no argument can hold, stops it.
constexpr char kSeal = '\0';

std::string TypeOf(Unit unit) {
  if (unit == Unit::kCount) return "N";
  return unit == Unit::kBytes ? "SIZE" : "TIME";
}

}  // namespace

struct Flags::Parts {
  Parts(const std::string& description, const std::string& name) : app(description, name) {}

  CLI::App app;
  CLI::Option* last = nullptr;
};

Flags::Flags(const std::string& command, const std::string& description,
             const std::string& examples)
    : parts_(std::make_unique<Parts>(description + '\n', "tarry " + command)) {
  parts_->app.footer("Examples:\n" + examples);
  parts_->app.get_formatter()->column_width(kHelpColumn);
  parts_->app.option_defaults()->multi_option_policy(CLI::MultiOptionPolicy::TakeLast);
}

Flags::~Flags() = default;

void Flags::StartGroup(const std::string& title) { parts_->app.option_defaults()->group(title); }

void Flags::ConfigFile(const std::string& help) {
  parts_->app.set_config("--config", "", help)->type_name("FILE");
  parts_->app.allow_config_extras(CLI::config_extras_mode::error);
}

Flags& Flags::Value(const std::string& name, const std::string& type, const std::string& help,
                    const Taker& take) {
  const auto take_each = [=](const CLI::results_t& values) {
    try {
      for (const std::string& value : values) take(value.substr(0, value.find(kSeal)));
    } catch (const std::invalid_argument& error) {
      throw CLI::ValidationError(name, error.what());
    }
    return true;
  };
  parts_->last = parts_->app.add_option(name, take_each, help)->type_name(type);
  return *this;
}

Flags& Flags::Text(const std::string& name, const std::string& type, std::string& target,
                   const std::string& help) {
  return Value(name, type, help, [&target](const std::string& text) { target = text; });
}

void Flags::Switch(const std::string& name, bool& target, const std::string& help) {
  parts_->app.add_flag(name, target, help);
}

void Flags::Switch(const std::string& name, const std::string& help,
                   const std::function<void()>& take) {
  parts_->app.add_flag_callback(name, take, help);
}

void Flags::Directories(const std::string& name, std::vector<std::string>& target,
                        const std::string& help) {
  Value(name, "DIR", help + " (may be repeated)", [&target](const std::string& path) {
    std::error_code error;
    if (!std::filesystem::is_directory(path, error)) {
      throw std::invalid_argument(path + " is not a directory");
    }
    target.push_back(std::filesystem::canonical(path));
  }).Repeated();
}

Flags& Flags::ChoiceOf(const std::string& name, const std::vector<std::string>& choices,
                       const std::string& help, const std::function<void(std::size_t)>& take) {
  const std::string listed = CLI::detail::join(choices, "|");
  return Value(name, listed, help, [=](const std::string& text) {
    const auto found = std::ranges::find(choices, text);
    if (found == choices.end()) throw std::invalid_argument("expected " + listed);
    take(found - choices.begin());
  });
}

Flags& Flags::QuantityOf(const std::string& name, std::uint64_t standard, Unit unit,
                         const std::string& help, std::uint64_t most,
                         const std::function<void(std::uint64_t)>& take) {
  const std::string shown = standard == 0 ? help : WithDefault(help, standard, unit);
  return Value(name, TypeOf(unit), shown, [=](const std::string& text) {
    const std::uint64_t quantity = util::ParseQuantity(text, unit);
    if (quantity > most)
      throw std::invalid_argument("the most is " + util::FormatQuantity(most, unit));
    take(quantity);
  });
}

Flags& Flags::Time(const std::string& name, std::chrono::microseconds& target,
                   const std::string& help) {
  return QuantityOf(name, target.count(), Unit::kMicroseconds, help, util::kUnlimited,
                    [&target](std::uint64_t value) { target = std::chrono::microseconds(value); });
}

Flags& Flags::Count(const std::string& name, std::uint64_t& target, const std::string& help) {
  return Value(name, "N", help + " [" + std::to_string(target) + ']',
               [&target](const std::string& text) {
                 target = text == "0" ? 0 : util::ParseQuantity(text, Unit::kCount);
               });
}

Flags& Flags::Required() {
  parts_->last->required();
  return *this;
}

Flags& Flags::OrFromEnvironment(const std::string& variable) {
  parts_->last->envname(variable);
  return *this;
}

Flags& Flags::Repeated() {
  parts_->last->expected(1, CLI::detail::expected_max_vector_size);
  // A flag takes one value each time that it is given. A positional argument takes many.
  parts_->last->allow_extra_args(parts_->last->get_positional())->take_all();
  return *this;
}

Flags& Flags::TakesTheRest() {
  Repeated();
  parts_->last->allow_extra_args();
  parts_->app.positionals_at_end();
  return *this;
}

void Flags::Parse(const Arguments& arguments) {
  Arguments reversed(arguments.rbegin(), arguments.rend());
  for (std::string& argument : reversed) {
    if (argument.starts_with('[') && argument.ends_with(']')) argument += kSeal;
  }
  try {
    parts_->app.parse(reversed);
  } catch (const CLI::CallForHelp&) {
    std::cout << parts_->app.help();
    throw HelpShown();
  } catch (const CLI::ParseError& error) {
    Fail(error.what());
  }
}

void Flags::Fail(const std::string& message) const {
  throw std::invalid_argument(message + "\nTry '" + parts_->app.get_name() + " --help'.");
}

std::string Flags::WithDefault(std::string_view help, std::uint64_t value, Unit unit) {
  return std::string(help) + " [" + util::FormatQuantity(value, unit) + ']';
}

}  // namespace tarry::cli
