#include "petsc/options.hpp"

#include <algorithm>
#include <cmath>

#include "petsc/error.hpp"

namespace whittle {

Options::Options(MPI_Comm comm, std::string prefix, const std::string& title, Mode mode)
    : comm_(comm),
      prefix_(std::move(prefix)),
      mode_(mode),
      helping_(mode == Mode::describe || (mode == Mode::read && help_wanted())) {
  if (helping_) check(PetscPrintf(comm_, "\n%s\n", title.c_str()));
}

Options::Options(std::map<std::string, std::string> values)
    : comm_(PETSC_COMM_SELF), mode_(Mode::read), helping_(false), values_(std::move(values)) {
  spelling_.clear();
}

std::optional<std::string> Options::find(const std::string& name, const std::string& form,
                                         const std::string& help) {
  known_.push_back(spelt(name));
  descriptions_.push_back({name, form, help});
  if (values_) return values_->count(name) > 0 ? std::optional(values_->at(name)) : std::nullopt;
  if (helping_) {
    constexpr std::size_t column = 32;
    const std::string usage = spelt(name) + " " + form;
    const std::string gap = usage.size() < column ? std::string(column - usage.size(), ' ')
                                                  : "\n" + std::string(column + 2, ' ');
    check(PetscPrintf(comm_, "  %s%s%s\n", usage.c_str(), gap.c_str(), help.c_str()));
  }
  if (mode_ != Mode::read) return std::nullopt;
  const char* value = nullptr;
  PetscBool given = PETSC_FALSE;
  check(PetscOptionsFindPair(nullptr, nullptr, ("-" + prefix_ + name).c_str(), &value, &given));
  if (!given) return std::nullopt;
  return value != nullptr ? value : "";
}

void Options::refuse(const std::string& name, const std::string& value,
                     const std::string& wanted) const {
  throw InputError(spelt(name) + " must be " + wanted + ", not " + quote(value));
}

std::optional<std::string> Options::text(const std::string& name, const std::string& form,
                                         const std::string& help) {
  std::optional<std::string> value = find(name, form, help);
  if (value && value->empty()) {
    throw InputError(spelt(name) + " needs a value: " + spelt(name) + " " + form);
  }
  return value;
}

std::optional<double> Options::real(const std::string& name, const std::string& help) {
  const std::optional<std::string> value = text(name, "NUMBER", help);
  if (!value) return std::nullopt;
  const std::optional<double> number = parse_number<double>(*value);
  if (!number || !std::isfinite(*number)) refuse(name, *value, "a finite number");
  return number;
}

std::optional<std::vector<double>> Options::reals(const std::string& name, const std::string& form,
                                                  const std::string& help) {
  const std::optional<std::string> value = text(name, form, help);
  if (!value) return std::nullopt;
  std::vector<double> numbers;
  for (const std::string& word : split(*value, ',')) {
    const std::optional<double> number = parse_number<double>(word);
    if (!number || !std::isfinite(*number)) {
      refuse(name, *value, "finite numbers with commas between them");
    }
    numbers.push_back(*number);
  }
  return numbers;
}

std::optional<std::int64_t> Options::integer(const std::string& name, std::int64_t least,
                                             std::int64_t most, const std::string& help) {
  const std::optional<std::string> value = text(name, "N", help);
  if (!value) return std::nullopt;
  const std::optional<std::int64_t> number = parse_number<std::int64_t>(*value);
  if (!number || *number < least || *number > most) {
    refuse(name, *value,
           "a whole number from " + std::to_string(least) + " to " + std::to_string(most));
  }
  return number;
}

std::optional<std::uint64_t> Options::natural(const std::string& name, const std::string& help) {
  const std::optional<std::string> value = text(name, "N", help);
  if (!value) return std::nullopt;
  const std::optional<std::uint64_t> number = parse_number<std::uint64_t>(*value);
  if (!number) refuse(name, *value, "a whole number from 0 to 2^64 - 1");
  return number;
}

std::optional<bool> Options::flag(const std::string& name, const std::string& help) {
  const std::optional<std::string> value = find(name, "true|false", help);
  if (!value) return std::nullopt;
  const std::string word = lower_case(*value);
  if (word.empty() || word == "true" || word == "yes" || word == "on" || word == "1") return true;
  if (word == "false" || word == "no" || word == "off" || word == "0") return false;
  refuse(name, *value, "true or false");
}

std::string Options::letters_of(const std::string& word) {
  std::string letters = lower_case(word);
  std::replace(letters.begin(), letters.end(), '_', '-');
  return letters;
}

DefaultOptions::DefaultOptions(const std::string& prefix, const List& options) {
  for (const auto& [name, value] : options) {
    if (has_option(prefix + name)) continue;
    added_.push_back("-" + prefix);
    added_.back() += name;
    check(PetscOptionsSetValue(nullptr, added_.back().c_str(), value.c_str()));
  }
}

DefaultOptions::~DefaultOptions() {
  for (const std::string& name : added_) {
    static_cast<void>(PetscOptionsClearValue(nullptr, name.c_str()));
  }
}

bool help_wanted() {
  PetscBool wanted = PETSC_FALSE;
  check(PetscOptionsHasHelp(nullptr, &wanted));
  return wanted == PETSC_TRUE;
}

std::vector<std::string> unused_options() {
  PetscInt count = 0;
  char** names = nullptr;
  char** values = nullptr;
  check(PetscOptionsLeftGet(nullptr, &count, &names, &values));
  std::vector<std::string> unused(count);
  for (PetscInt i = 0; i < count; ++i) unused[i] = std::string("-") + names[i];
  check(PetscOptionsLeftRestore(nullptr, &count, &names, &values));
  return unused;
}

bool has_option(const std::string& name) {
  return has_option_starting(name + " ");
}

bool has_option_starting(const std::string& start) {
  char* all = nullptr;
  check(PetscOptionsGetAll(nullptr, &all));
  const std::string line = " " + lower_case(all);
  check(PetscFree(all));
  return line.find(" -" + lower_case(start)) != std::string::npos;
}

}  // namespace whittle
