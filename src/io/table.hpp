#pragma once

#include <optional>
#include <string>
#include <vector>

namespace whittle {

/// Columns of numbers from a file.
struct Table {
  struct Column {
    std::string name;            ///< In lower case; empty if the file has no header.
    std::vector<double> values;  ///< NaN where there is no finite number.
    std::string gap;             ///< About its first entry that is empty or marked as missing.
    std::string fault;           ///< About its first entry that is anything else but a number.
    std::string doubt = {};      ///< About its first entry that could be read in another way.
    std::vector<std::string> texts = {};  ///< The entries as written, if they were asked for.

    /// Fills `gap` and `fault` from values that came in binary.
    void note_gaps();
  };

  std::string path;
  std::vector<Column> columns;
  std::vector<std::size_t> lines;              ///< Where each row is in the file, counted from 1.
  std::vector<std::size_t> after_blanks = {};  ///< The rows that follow a blank line.

  std::size_t rows() const { return lines.size(); }
  bool has_header() const;

  /// Null if there is none of this name. Two are an InputError.
  const Column* find(const std::string& name) const;

  /// By its name, or by its number from 1. None is an InputError.
  const Column& column(const std::string& name) const;

  /// The columns' names for a message.
  std::string listed() const;

  /// A column's values. A fault is an InputError, and so is a gap unless gaps are allowed.
  const std::vector<double>& numbers(const Column& column, bool allow_gaps = false) const;
};

/// What the caller knows of a table.
struct TableRequest {
  std::size_t width = 0;                    ///< How many columns it needs, if its rows are points.
  std::optional<std::string> missing = {};  ///< A number or a word that marks a gap.
  bool keeps_texts = false;
};

/// By the file's extension.
bool is_text_table(const std::string& path);

/// Reads a table in text, or a NumPy array. From a VTU, PVTU or XDMF file it reads the point arrays
/// of all pieces, followed by the points' x, y and z; or if there are none, the cell arrays alone.
Table read_table(const std::string& path, const TableRequest& request = {});

/// From a VTU, PVTU or XDMF file, the arrays on the cells of the highest dimension, followed by x,
/// y and z, the mean of each cell's corners. It has no columns if there are no such arrays. Any
/// other file is read as by read_table().
Table read_cell_table(const std::string& path);

}  // namespace whittle
