// Well-known text, as in OGC's Simple Features and PostGIS. Only x and y are kept.
#include <set>

#include "io/files.hpp"
#include "io/outline/readers.hpp"
#include "support/text.hpp"
#include "whittle/error.hpp"

namespace whittle {
namespace {

constexpr std::string_view spaces = " \t\r\n";

bool is_letter(char character) {
  return (character >= 'a' && character <= 'z') || (character >= 'A' && character <= 'Z');
}

bool is_curved(const std::string& type) {
  return type == "circularstring" || type == "compoundcurve" || type == "curvepolygon";
}

bool is_collection(const std::string& type) {
  return type == "geometrycollection" || type == "multisurface" || type == "multicurve";
}

bool is_type(const std::string& word) {
  static const std::set<std::string> plain{
      "polygon",    "multipolygon", "triangle",        "tin",   "polyhedralsurface",
      "linearring", "linestring",   "multilinestring", "point", "multipoint"};
  return plain.count(word) > 0 || is_curved(word) || is_collection(word);
}

class WktScanner {
 public:
  explicit WktScanner(std::string_view text) : text_(text) {}

  /// Moves to the bracket that follows the next name of a type, and gives that name.
  std::optional<std::string> next_geometry() {
    while (at_ < text_.size()) {
      if (!is_letter(text_[at_])) {
        advance();
      } else if (const std::string name = type(); opens_geometry(name)) {
        return name;
      }
    }
    return std::nullopt;
  }

  /// In lower case, and without the Z or M that may follow it. Empty if no word comes next.
  std::string type() {
    std::string whole = word();
    std::string name = whole.substr(0, whole.find_last_not_of("zm") + 1);
    if (!is_type(name)) return whole;
    if (!accept_word("z") && !accept_word("m")) accept_word("zm");
    return name;
  }

  bool accept_word(const char* wanted) {
    const WktScanner before = *this;
    if (word() == wanted) return true;
    *this = before;
    return false;
  }

  bool accept(char wanted) {
    const bool found = peek() == wanted;
    if (found) advance();
    return found;
  }

  /// The next character that is not a space; 0 at the end.
  char peek() {
    while (at_ < text_.size() && spaces.find(text_[at_]) != std::string_view::npos) advance();
    return at_ < text_.size() ? text_[at_] : '\0';
  }

  /// Up to the next space, comma or bracket.
  std::string_view token() {
    peek();
    const std::size_t start = at_;
    at_ = std::min(text_.find_first_of(" \t\r\n,()", at_), text_.size());
    return text_.substr(start, at_ - start);
  }

  std::size_t line() const { return line_; }
  std::string_view rest() const { return text_.substr(at_); }

 private:
  void advance() { line_ += text_[at_++] == '\n' ? 1 : 0; }

  std::string word() {
    peek();
    const std::size_t start = at_;
    while (at_ < text_.size() && is_letter(text_[at_])) ++at_;
    return lower_case(text_.substr(start, at_ - start));
  }

  /// Rather than a table's title, such as "Polygon (metres)".
  bool opens_geometry(const std::string& name) const {
    WktScanner ahead = *this;
    if (!ahead.accept('(')) return false;
    if (ahead.peek() == '(') return true;  // A misspelt name must not be passed over.
    if (!is_type(name)) return false;
    if (ahead.accept_word("empty")) return true;
    if (is_letter(ahead.peek())) return is_type(ahead.type());
    return name != "point" && parse_number<double>(ahead.token()) &&
           parse_number<double>(ahead.token());
  }

  std::string_view text_;
  std::size_t at_ = 0;
  std::size_t line_ = 1;
};

class WktReader {
 public:
  WktReader(const std::string& path, std::string_view text) : path_(path), in_(text) {}

  Shapes read() && {
    while (const std::optional<std::string> type = in_.next_geometry()) {
      add(*type);
      // Otherwise a bracket too many would silently cut a polygon short.
      WktScanner ahead = in_;
      if (ahead.accept(',') ? ahead.peek() == '(' : ahead.peek() == '(' || ahead.peek() == ')')
        expect_failed("the end of the geometry");
    }
    return std::move(shapes_);
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const {
    throw InputError(quote_path(path_) + ", line " + std::to_string(in_.line()) + ": " + cause);
  }

  [[noreturn]] void expect_failed(const std::string& wanted) {
    if (in_.peek() == '\0') fail("the WKT ends too soon; it may have been truncated");
    fail("expected " + wanted + " in the WKT, and found " + quote(in_.rest().substr(0, 20)));
  }

  /// EMPTY, or entries in brackets with commas between them.
  template <class Read>
  void read_list(const Read& read_entry) {
    if (in_.accept_word("empty")) return;
    if (!in_.accept('(')) expect_failed("'('");
    if (++depth_ > most_outline_nesting)
      fail("the WKT is nested more than " + std::to_string(most_outline_nesting) + " deep");
    do {
      read_entry();
    } while (in_.accept(','));
    if (!in_.accept(')')) expect_failed("',' or ')'");
    --depth_;
  }

  void add(const std::string& type) {
    if (is_curved(type)) fail("the WKT has arcs; turn them into straight sides first");
    if (is_collection(type)) {
      const std::string implied = type == "multisurface" ? "polygon" : "linestring";
      read_list([&] { add(in_.peek() == '(' ? implied : in_.type()); });
    } else if (type == "polygon" || type == "triangle") {
      add_polygon();
    } else if (type == "multipolygon" || type == "tin" || type == "polyhedralsurface") {
      read_list([&] { add_polygon(); });
    } else if (type == "linestring" || type == "linearring") {
      add_ring(shapes_.lines);
    } else if (type == "multilinestring") {
      read_list([&] { add_ring(shapes_.lines); });
    } else if (type == "point" || type == "multipoint") {
      int ordinates = 0;
      read_list([&] { in_.peek() == '(' ? add("point") : static_cast<void>(corner(ordinates)); });
    } else {
      fail(quote(type) + " is not a type of WKT");
    }
  }

  void add_polygon() {
    Polygon polygon;
    read_list([&] { add_ring(polygon); });
    if (!polygon.empty()) shapes_.polygons.push_back(std::move(polygon));
  }

  void add_ring(std::vector<Ring>& rings) {
    Ring ring;
    int ordinates = 0;
    read_list([&] { ring.push_back(corner(ordinates)); });
    if (!ring.empty()) rings.push_back(std::move(ring));
  }

  /// `ordinates` is how many the earlier corners had, or 0.
  Corner corner(int& ordinates) {
    Corner result;
    int count = 0;
    for (; count < 2 || (in_.peek() != ',' && in_.peek() != ')'); ++count) {
      const WktScanner before = in_;
      const std::optional<double> number = parse_number<double>(in_.token());
      if (!number || count == 4 || (count < 2 && !std::isfinite(*number))) {
        in_ = before;
        expect_failed(count < 2 ? "a coordinate" : "',' or ')'");
      }
      if (count < 2) result.point[count] = *number;
    }
    // A missing comma, or a decimal one, shows in the count.
    if (ordinates != 0 && count != ordinates)
      fail("the corner at " + to_text(result.point, 2) + " has " + std::to_string(count) +
           " coordinates where others have " + std::to_string(ordinates));
    ordinates = count;
    return result;
  }

  const std::string& path_;
  WktScanner in_;
  Shapes shapes_;
  int depth_ = 0;
};

}  // namespace

bool has_wkt(std::string_view text) {
  return WktScanner(text).next_geometry().has_value();
}

Shapes parse_wkt(const std::string& path, std::string_view text) {
  return WktReader(path, text).read();
}

}  // namespace whittle
