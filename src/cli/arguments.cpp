#include "cli/arguments.hpp"

#include <petscsys.h>

#include "petsc/error.hpp"
#include "support/text.hpp"

namespace whittle {

Arguments::Arguments(int count, char** words) {
  for (int i = 1; i < count; ++i) {
    const std::string word = words[i];
    if (word == "-help" || word == "--help" || word == "-h" || (i == 1 && word == "help")) {
      help = true;
    } else if (word == "-version" || word == "--version") {
      version = true;
    } else if (command.empty() && options.empty() && !starts_with(word, "-")) {
      command = word;
    } else {
      options.push_back(word);
    }
  }
}

void Arguments::require_no_stray_word() const {
  bool follows_name = false;
  for (const std::string& word : options) {
    PetscBool is_name = PETSC_FALSE;
    check(PetscOptionsValidKey(word.c_str(), &is_name));
    if (!is_name && !follows_name) {
      throw InputError(quote(word) +
                       " belongs to no option; each option takes one value, and a list has commas "
                       "but no spaces");
    }
    follows_name = is_name == PETSC_TRUE;
  }
}

}  // namespace whittle
