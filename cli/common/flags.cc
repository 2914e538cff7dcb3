#include "cli/common/flags.h"

#include <CLI/CLI.hpp>
#include <algorithm>
#include <filesystem>
#include <iostream>
#include <iterator>
#include <sstream>
#include <stdexcept>

#include "cli/common/config_file.h"
#include "interpreter/runtime/text_decoder.h"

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

// Gives CLI11 the entries of a config file, and remembers where they were.
class ConfigReader : public CLI::ConfigTOML {
 public:
  explicit ConfigReader(const CLI::App& app) : app_(app) {}

  std::vector<CLI::ConfigItem> from_config(std::istream& input) const override {
    const std::string text =
        runtime::DecodeLines(std::string(std::istreambuf_iterator<char>(input), {}));
    auto parsed = ParseToml(text);
    const auto* fault = std::get_if<TomlFault>(&parsed);
    const std::vector<ConfigEntry> entries =
        fault != nullptr ? ParseLoosely(text, *fault) : std::get<0>(std::move(parsed));
    std::vector<CLI::ConfigItem> items;
    for (const ConfigEntry& entry : entries) {
      const CLI::Option* option = OptionOf(entry.key);
      if (option == nullptr) {
        throw CLI::ConfigError(Place(entry.line) + "there is no option " + entry.key +
                               Hint(entry.key));
      }
      if (option->count() == 0) in_force_.push_back(entry);
      if (entry.values.empty()) continue;
      items.emplace_back().name = entry.key;
      items.back().inputs = entry.values;
    }
    return items;
  }

  // Puts the file and the line before a message about a flag that the file set.
  std::string Explain(const std::string& message) const {
    for (const ConfigEntry& entry : in_force_) {
      for (const char* after : {":", " "}) {
        if (message.find("--" + entry.key + after) != std::string::npos ||
            message.starts_with(entry.key + after)) {
          return Place(entry.line) + message;
        }
      }
    }
    return message;
  }

 private:
  const CLI::Option* OptionOf(const std::string& key) const {
    return app_.get_option_no_throw((key.size() == 1 ? "-" : "--") + key);
  }

  std::string Place(std::size_t line) const {
    return app_.get_config_ptr()->results().back() + ':' + std::to_string(line) + ": ";
  }

  std::string Hint(const std::string& key) const {
    std::string name = CLI::detail::to_lower(key.substr(key.rfind('.') + 1));
    std::ranges::replace(name, '_', '-');
    return OptionOf(name) == nullptr ? "" : "; write " + name + ", outside any table";
  }

  // The first release also took what INI files have, such as `timeout = 10s` and `; comments`. So a
  // file that is not TOML is at fault only if it makes no sense in that way either.
  std::vector<ConfigEntry> ParseLoosely(const std::string& text, const TomlFault& fault) const {
    std::istringstream input(text);
    std::vector<ConfigEntry> entries;
    const std::vector<std::string> lines = CLI::detail::split(text, '\n');
    for (const CLI::ConfigItem& item : CLI::ConfigTOML::from_config(input)) {
      const auto line = std::ranges::find_if(lines, [&](const std::string& candidate) {
        return CLI::detail::trim_copy(candidate.substr(0, candidate.find('='))) == item.name;
      });
      const bool is_assignment = line != lines.end() && line->find('=') != std::string::npos;
      if (!is_assignment && OptionOf(item.fullname()) == nullptr) {
        const std::string quoted =
            fault.line - 1 < lines.size() ? "\n  " + lines[fault.line - 1] : "";
        throw CLI::ConfigError(Place(fault.line) + fault.message + quoted);
      }
      entries.push_back(
          {item.fullname(), item.inputs, static_cast<std::size_t>(line - lines.begin()) + 1});
    }
    return entries;
  }

  const CLI::App& app_;
  mutable std::vector<ConfigEntry> in_force_;  // Those that the command line does not override.
};

}  // namespace

struct Flags::Parts {
  Parts(const std::string& description, const std::string& name) : app(description, name) {}

  CLI::App app;
  CLI::Option* last = nullptr;
  std::shared_ptr<ConfigReader> config;  // May be null.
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
  parts_->config = std::make_shared<ConfigReader>(parts_->app);
  parts_->app.config_formatter(parts_->config);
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
    Fail(parts_->config ? parts_->config->Explain(error.what()) : error.what());
  }
}

void Flags::Fail(const std::string& message) const {
  throw std::invalid_argument(message + "\nTry '" + parts_->app.get_name() + " --help'.");
}

std::string Flags::WithDefault(std::string_view help, std::uint64_t value, Unit unit) {
  return std::string(help) + " [" + util::FormatQuantity(value, unit) + ']';
}

}  // namespace tarry::cli
