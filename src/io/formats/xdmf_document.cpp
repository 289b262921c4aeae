#include "io/formats/xdmf_document.hpp"

#include "io/files.hpp"
#include "io/formats/arrays.hpp"
#include "support/text.hpp"

namespace whittle {
namespace {

constexpr std::string_view spaces = " \t\r\n";

bool is_include(pugi::xml_node node) {
  const std::string_view name = node.name();
  return name.substr(name.find(':') + 1) == "include";
}

/// From "xpointer(PATH)" or "element(/1/2)". No pointer means the document's own element.
std::string xpath_of(std::string_view pointer) {
  if (pointer.empty()) return "/*";
  const std::size_t open = pointer.find('(') + 1;
  const std::string_view inside = pointer.substr(open, pointer.rfind(')') - open);
  if (!starts_with(pointer, "element(")) return std::string(inside);
  std::string xpath;
  for (const std::string& place : split(inside, '/')) {
    if (!place.empty()) xpath += "/*[" + place + "]";
  }
  return xpath;
}

}  // namespace

XdmfDocument::XdmfDocument(std::string path)
    : path_(std::move(path)), root_(load(path_).child("Xdmf")) {}

std::vector<pugi::xml_node> XdmfDocument::children(pugi::xml_node parent,
                                                   const std::string& name) const {
  std::vector<pugi::xml_node> found;
  const auto offer = [&](pugi::xml_node node) {
    if (node.name() == name) found.push_back(referred_to(node));
  };
  for (const pugi::xml_node node : parent.children()) {
    offer(node);
    if (!is_include(node)) continue;
    for (const pugi::xml_node target : included(node)) offer(target);
  }
  return found;
}

pugi::xml_node XdmfDocument::child(pugi::xml_node parent, const std::string& name) const {
  if (const pugi::xml_node own = parent.child(name.c_str())) return referred_to(own);
  const std::vector<pugi::xml_node> all = children(parent, name);
  return all.empty() ? pugi::xml_node() : all.front();
}

std::string XdmfDocument::text_of(pugi::xml_node node) {
  std::string text(trim(node.text().get(), spaces));
  const std::size_t end = text.find(';');
  if (!starts_with(text, "&") || end == std::string::npos) return text;
  const std::string declarations =
      node.root()
          .find_child([](pugi::xml_node child) { return child.type() == pugi::node_doctype; })
          .value();
  const std::size_t entity = declarations.find("ENTITY " + text.substr(1, end - 1));
  const std::size_t open = declarations.find_first_of("\"'", entity);
  if (open == std::string::npos) return text;
  return split(declarations.substr(open), declarations[open])[1] + text.substr(end + 1);
}

std::vector<std::string> XdmfDocument::files() const {
  std::vector<std::string> paths;
  for (const auto& entry : documents_) paths.push_back(entry.first);
  return paths;
}

std::vector<pugi::xml_node> XdmfDocument::data_items() const {
  std::vector<pugi::xml_node> items;
  for (const auto& entry : documents_) {
    const std::vector<pugi::xml_node>& own = selected(entry.second, "//DataItem[not(@Reference)]");
    items.insert(items.end(), own.begin(), own.end());
  }
  return items;
}

pugi::xml_node XdmfDocument::load(const std::string& path) const {
  if (documents_.count(path) == 0) documents_.emplace(path, parse_xml(path, read_file(path)));
  return documents_.at(path);
}

const std::vector<pugi::xml_node>& XdmfDocument::selected(pugi::xml_node document,
                                                          const std::string& xpath) const {
  const auto known = selections_.find({document, xpath});
  if (known != selections_.end()) return known->second;
  std::vector<pugi::xml_node> nodes;
  try {
    pugi::xpath_node_set found = document.select_nodes(xpath.c_str());
    found.sort();
    for (const pugi::xpath_node& each : found) nodes.push_back(each.node());
  } catch (const pugi::xpath_exception&) {
    refuse_file(path_, "the reference " + quote(xpath) + " is not a path");
  }
  return selections_[{document, xpath}] = std::move(nodes);
}

const std::vector<pugi::xml_node>& XdmfDocument::included(pugi::xml_node include) const {
  const std::string file = include.attribute("href").value();
  const std::string xpath = xpath_of(include.attribute("xpointer").value());
  const std::vector<pugi::xml_node>& targets =
      selected(file.empty() ? include.root() : load(beside(path_, file)), xpath);
  if (targets.empty()) refuse_file(path_, "the include " + quote(xpath) + " leads to nothing");
  return targets;
}

pugi::xml_node XdmfDocument::referred_to(pugi::xml_node node) const {
  for (int step = 0; step < most_nesting; ++step) {
    const std::string reference = node.attribute("Reference").value();
    if (reference.empty()) return node;
    const std::string xpath = reference == "XML" ? text_of(node) : reference;
    const std::vector<pugi::xml_node>& targets = selected(node.root(), xpath);
    if (targets.empty()) refuse_file(path_, "the reference " + quote(xpath) + " leads to nothing");
    node = targets.front();
  }
  refuse_file(path_,
              "its references are nested more than " + std::to_string(most_nesting) + " deep");
}

std::string xdmf_type_of(pugi::xml_node node, const char* otherwise) {
  const std::string name = node.name() + std::string("Type");
  return lower_case(
      node.attribute(name.c_str()).as_string(node.attribute("Type").as_string(otherwise)));
}

}  // namespace whittle
