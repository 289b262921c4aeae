#include "io/scanner.hpp"

#include "io/files.hpp"
#include "whittle/error.hpp"

namespace whittle {
namespace {

bool is_space(char character) {
  return character == ' ' || (character >= '\t' && character <= '\r');
}

}  // namespace

Scanner::Scanner(std::string path) : path_(std::move(path)), content_(read_file(path_)) {
  constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
  if (starts_with(content_, byte_order_mark)) position_ = byte_order_mark.size();
}

bool Scanner::at_end() {
  while (remaining() > 0 && is_space(content_[position_])) ++position_;
  return remaining() == 0;
}

std::string_view Scanner::word() {
  if (at_end()) fail_at_end();
  const std::size_t start = position_;
  while (remaining() > 0 && !is_space(content_[position_])) ++position_;
  return std::string_view(content_).substr(start, position_ - start);
}

std::string_view Scanner::rest_of_line() {
  const std::size_t end = std::min(content_.find_first_of("\r\n", position_), content_.size());
  const std::string_view line = std::string_view(content_).substr(position_, end - position_);
  position_ = std::min(end + (content_.compare(end, 2, "\r\n") == 0 ? 2 : 1), content_.size());
  return trim(line);
}

std::string_view Scanner::bytes(std::size_t count) {
  has_binary_ = true;
  if (count > remaining()) fail_at_end();
  position_ += count;
  return std::string_view(content_).substr(position_ - count, count);
}

void Scanner::skip_past(std::string_view text) {
  const std::size_t found = content_.find(text, position_);
  if (found == std::string::npos) fail_at_end();
  position_ = found + text.size();
}

void Scanner::fail_at_end() {
  position_ = content_.size();
  fail("the file ends too soon; it may have been truncated");
}

void Scanner::fail(const std::string& cause) const {
  const auto line = 1 + std::count(content_.data(), content_.data() + position_, '\n');
  const std::string place =
      has_binary_ ? "byte " + std::to_string(position_) : "line " + std::to_string(line);
  throw InputError(quote_path(path_) + ", " + place + ": " + cause);
}

}  // namespace whittle
