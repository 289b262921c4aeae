#include "io/formats/xdmf_file.hpp"

#include <set>

#include "io/formats/arrays.hpp"
#include "support/text.hpp"
#include "whittle/error.hpp"

namespace whittle {
namespace {

constexpr std::size_t most_grids = 1'000'000;

class GridWalk {
 public:
  GridWalk(XdmfFile& file, XdmfFile::Steps steps) : file_(file), steps_(steps) {}

  void run() {
    for (const pugi::xml_node domain : document_.children(document_.root(), "Domain")) {
      for (const pugi::xml_node grid : document_.children(domain, "Grid"))
        visit(grid, {file_.mesh.empty(), false, 0});
    }
  }

 private:
  struct Place {
    bool is_in_mesh;
    bool is_time_step;
    int depth;
  };

  void visit(pugi::xml_node grid, Place place) {
    if (++place.depth > XdmfDocument::most_nesting) {
      refuse_file(document_.path(), "its grids are nested more than " +
                                        std::to_string(XdmfDocument::most_nesting) + " deep");
    }
    if (++visited_ > most_grids)
      refuse_file(document_.path(), "it has more than " + std::to_string(most_grids) + " grids");
    const std::vector<pugi::xml_node> members = document_.children(grid, "Grid");
    if (members.empty() || xdmf_type_of(grid, "") == "subset") return add_uniform(grid, place);

    const bool is_series = is_time_series(grid, members);
    place.is_time_step = place.is_time_step || is_series;
    for (const pugi::xml_node member : members) {
      visit(member, place);
      if (is_series && steps_ == XdmfFile::Steps::first) return;
      if (is_series) place.is_in_mesh = false;
    }
  }

  bool is_time_series(pugi::xml_node collection, const std::vector<pugi::xml_node>& members) const {
    const auto time_of = [](pugi::xml_node grid) {
      return grid.child("Time").attribute("Value").as_double();
    };
    const std::string type = lower_case(collection.attribute("CollectionType").value());
    return type == "temporal" ||
           (type != "spatial" && time_of(members.front()) != time_of(members.back()));
  }

  void add_uniform(pugi::xml_node node, const Place& place) {
    if (!added_.insert(node).second) return;
    try {
      XdmfGrid grid{node.attribute("Name").value(), document_.child(node, "Topology"),
                    document_.child(node, "Geometry"), document_.children(node, "Attribute"),
                    place.is_time_step};
      if (grid.topology && grid.geometry)
        (place.is_in_mesh ? file_.mesh : file_.further).push_back(std::move(grid));
    } catch (const InputError&) {
      if (place.is_in_mesh) throw;  // A broken link elsewhere must not hide the mesh.
    }
  }

  XdmfFile& file_;
  const XdmfDocument& document_ = file_.document;
  XdmfFile::Steps steps_;
  std::size_t visited_ = 0;
  std::set<pugi::xml_node> added_;
};

}  // namespace

std::vector<pugi::xml_node> XdmfGrid::scalars(const std::string& centre) const {
  std::vector<pugi::xml_node> found;
  for (const pugi::xml_node attribute : attributes) {
    if (lower_case(attribute.attribute("Center").as_string("node")) == centre &&
        xdmf_type_of(attribute, "scalar") == "scalar")
      found.push_back(attribute);
  }
  return found;
}

pugi::xml_node XdmfGrid::label_array() const {
  for (const pugi::xml_node attribute : scalars("cell")) {
    if (is_label_array(attribute.attribute("Name").value())) return attribute;
  }
  return {};
}

XdmfFile::XdmfFile(const std::string& path, Steps steps) : document(path) {
  GridWalk(*this, steps).run();
  if (mesh.empty())
    refuse_file(path, "this is not XDMF with a Grid that has a Topology and a Geometry");
}

std::vector<pugi::xml_node> XdmfFile::all_scalars(const std::string& centre) const {
  std::vector<pugi::xml_node> all;
  for (const std::vector<XdmfGrid>* grids : {&mesh, &further}) {
    for (const XdmfGrid& grid : *grids) {
      const std::vector<pugi::xml_node> own = grid.scalars(centre);
      all.insert(all.end(), own.begin(), own.end());
    }
  }
  return all;
}

bool XdmfFile::is_same(pugi::xml_node first, pugi::xml_node second) const {
  if (first == second) return true;
  const auto is_same_item = [](pugi::xml_node a, pugi::xml_node b) {
    return a == b || (!a.child("DataItem") && std::string_view(a.text().get()) == b.text().get() &&
                      a.attribute("Seek").as_ullong() == b.attribute("Seek").as_ullong());
  };
  const std::vector<pugi::xml_node> own = document.children(first, "DataItem");
  const std::vector<pugi::xml_node> others = document.children(second, "DataItem");
  return std::equal(own.begin(), own.end(), others.begin(), others.end(), is_same_item);
}

}  // namespace whittle
