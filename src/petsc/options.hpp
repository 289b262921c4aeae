#pragma once

#include <petscsys.h>

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "support/text.hpp"

namespace whittle {

/// The names by which the values of an enumeration are known in options and reports.
template <class Enum>
using Names = std::vector<std::pair<std::string, Enum>>;

template <class Enum>
std::string name_of(Enum value, const Names<Enum>& names) {
  for (const auto& [name, candidate] : names) {
    if (candidate == value) return name;
  }
  return {};
}

/// Reads PETSc's options database under a prefix, strictly: a value that is missing or malformed
/// is an InputError. Under -help, each option describes itself as it is read. PetscOptionsReal()
/// and its like would pass over a missing value, accept "nan", and read 4294967298 as 2.
class Options {
 public:
  enum class Mode {
    read,
    describe,  ///< Prints each option's help, and finds none of them set.
    list,      ///< Only fills known().
  };

  Options(MPI_Comm comm, std::string prefix, const std::string& title, Mode mode = Mode::read);

  /// Reads these values by their bare names, in place of the database.
  explicit Options(std::map<std::string, std::string> values);

  std::optional<std::string> text(const std::string& name, const std::string& form,
                                  const std::string& help);
  std::optional<double> real(const std::string& name, const std::string& help);
  std::optional<std::vector<double>> reals(const std::string& name, const std::string& form,
                                           const std::string& help);
  std::optional<std::int64_t> integer(const std::string& name, std::int64_t least,
                                      std::int64_t most, const std::string& help);
  std::optional<std::uint64_t> natural(const std::string& name, const std::string& help);
  std::optional<bool> flag(const std::string& name, const std::string& help);

  template <class Enum>
  std::optional<Enum> choice(const std::string& name, const Names<Enum>& names,
                             const std::string& help) {
    const std::optional<std::string> word = text(name, join(words_of(names), "|"), help);
    if (!word) return std::nullopt;
    return chosen(name, *word, names);
  }

  /// The value that a word in an option stands for.
  template <class Enum>
  Enum chosen(const std::string& name, const std::string& word, const Names<Enum>& names) const {
    for (const auto& [candidate, value] : names) {
      if (letters_of(candidate) == letters_of(word)) return value;
    }
    refuse(name, word, "one of " + join(words_of(names), ", "));
  }

  /// The option as the user types it.
  std::string spelt(const std::string& name) const { return spelling_ + name; }

  /// Every option that has been asked for, as the user types it.
  const std::vector<std::string>& known() const { return known_; }

  /// The same, as each one's bare name, form and help.
  const std::vector<std::array<std::string, 3>>& descriptions() const { return descriptions_; }

  [[noreturn]] void refuse(const std::string& name, const std::string& value,
                           const std::string& wanted) const;

 private:
  std::optional<std::string> find(const std::string& name, const std::string& form,
                                  const std::string& help);
  /// Without the differences of case, hyphens and underscores.
  static std::string letters_of(const std::string& word);

  template <class Enum>
  static std::vector<std::string> words_of(const Names<Enum>& names) {
    std::vector<std::string> words;
    for (const auto& entry : names) words.push_back(entry.first);
    return words;
  }

  MPI_Comm comm_;
  std::string prefix_;
  std::string spelling_ = "-" + prefix_;
  Mode mode_;
  bool helping_;
  std::optional<std::map<std::string, std::string>> values_;
  std::vector<std::string> known_;
  std::vector<std::array<std::string, 3>> descriptions_;
};

/// While it lives, the database holds these options, except where the user has set them.
class DefaultOptions {
 public:
  using List = std::vector<std::pair<std::string, std::string>>;
  DefaultOptions(const std::string& prefix, const List& options);
  DefaultOptions(const DefaultOptions&) = delete;
  DefaultOptions& operator=(const DefaultOptions&) = delete;
  ~DefaultOptions();

 private:
  std::vector<std::string> added_;
};

bool help_wanted();

/// The options in the database that nothing has read yet, with their leading dash.
std::vector<std::string> unused_options();

/// Whether the database has this option (after its dash). It does not count as read.
bool has_option(const std::string& name);

/// Whether any option in the database, read or not, starts with this text (after its dash).
bool has_option_starting(const std::string& start);

}  // namespace whittle
