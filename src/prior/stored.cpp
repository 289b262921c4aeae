#include "prior/stored.hpp"

#include <cstring>

#include "io/files.hpp"
#include "mesh/file_order.hpp"
#include "support/hash.hpp"
#include "support/text.hpp"

namespace whittle {
namespace {

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "the file format is little-endian");

using Words = std::vector<std::uint64_t>;

constexpr std::string_view signature = "WHITTLE\n";
constexpr std::uint64_t format_version = 1;

enum HeaderWord : std::size_t {
  signature_word,
  version_word,
  mesh_word,
  parameters_word,
  facets_word,
  nodes_word,
  method_word,
  error_word,
  header_size
};

constexpr std::array stored_methods{VarianceMethod::automatic,      VarianceMethod::exact,
                                    VarianceMethod::stochastic,     VarianceMethod::daon_stadler,
                                    VarianceMethod::diag_plus_plus, VarianceMethod::few_poles};

struct Fingerprint {
  /// Collective.
  Fingerprint(const MeshPrior& prior, BetaMethod beta_method);

  std::uint64_t mesh = 0;
  std::uint64_t parameters = 0;
  std::uint64_t unlimited = 0;  ///< The same, with the optimal beta for the limited one.
  bool has_exterior;
};

class Hash {
 public:
  Hash& add(std::uint64_t word) {
    value_ = scramble(value_ ^ word);
    return *this;
  }

  /// To seven digits, since a computed value's last bits depend on the ranks and the compiler.
  Hash& add_rounded(double number) {
    constexpr int dropped_bits = 29;
    if (std::isnan(number)) return add(1);
    return add((bit_cast<std::uint64_t>(number + 0.0) + (1U << (dropped_bits - 1))) >>
               dropped_bits);
  }

  Hash& add(const Corners& name) {
    for (const PetscInt order : name) add(static_cast<std::uint64_t>(order));
    return *this;
  }

  std::uint64_t value() const { return value_; }

 private:
  std::uint64_t value_ = 0;
};

/// A sum of hashes does not depend on their order, nor on how the ranks share them.
std::uint64_t sum_over_ranks(MPI_Comm comm, std::uint64_t sum) {
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_UINT64_T, MPI_SUM, comm));
  return sum;
}

std::uint64_t hash_of(const Mesh& mesh) {
  std::uint64_t sum = 0;
  for (const Corners& cell : mesh.cells) sum += Hash().add(name_of(mesh, cell)).value();
  for (PetscInt vertex = 0; vertex < mesh.owned_count(); ++vertex) {
    Hash hash;
    hash.add(mesh.names[vertex].order);
    for (const double coordinate : mesh.points[vertex] - mesh.box().low) {
      hash.add(std::llround(coordinate / mesh.box().diagonal() * 0x1p28));
    }
    sum += hash.value();
  }
  return Hash().add(sum_over_ranks(mesh.comm(), sum)).add_rounded(mesh.box().diagonal()).value();
}

std::uint64_t checksum(const Words& words, std::size_t count) {
  Hash hash;
  for (std::size_t i = 0; i < count; ++i) hash.add(words[i]);
  return hash.value();
}

bool names_limited(const PriorParameters& parameters) {
  const auto& labelled = parameters.boundary_by_label;
  return parameters.boundary == Boundary::limited ||
         std::any_of(labelled.begin(), labelled.end(),
                     [](const auto& entry) { return entry.second == Boundary::limited; });
}

Words read_checked(const std::string& path, const Fingerprint& fingerprint, bool is_default) {
  const std::string bytes = read_file(path);
  const auto refuse = [&](const std::string& cause) {
    throw InputError(quote_path(path) + " " + cause + "; set the prior up again and save it");
  };
  if (!starts_with(bytes, signature)) refuse("is not a saved prior");
  Words words(bytes.size() / sizeof(std::uint64_t));
  std::memcpy(words.data(), bytes.data(), words.size() * sizeof(std::uint64_t));
  if (words.size() > version_word && words[version_word] != format_version) {
    refuse("has format version " + std::to_string(words[version_word]) +
           ", and this Whittle reads " + std::to_string(format_version) +
           ": it is damaged or from a later release");
  }
  if (bytes.size() % sizeof(std::uint64_t) != 0 || words.size() <= header_size ||
      words.back() != checksum(words, words.size() - 1) ||
      words[method_word] >= stored_methods.size() ||
      words.size() != header_size + words[facets_word] + words[nodes_word] + 1) {
    refuse("is damaged or truncated");
  }
  if (words[mesh_word] != fingerprint.mesh) refuse("belongs to a prior on another mesh");
  if (words[parameters_word] != fingerprint.parameters &&
      !(is_default && words[parameters_word] == fingerprint.unlimited)) {
    refuse(std::string("belongs to a prior with other parameters") +
           (fingerprint.has_exterior ? ", or with another exterior, as another Gmsh makes" : ""));
  }
  return words;
}

}  // namespace

Fingerprint::Fingerprint(const MeshPrior& prior, BetaMethod beta_method)
    : mesh(hash_of(prior.domain().mesh())), has_exterior(prior.has_exterior()) {
  const Mesh& whole = prior.mesh();
  const Coefficients& coefficients = prior.matern.coefficients;
  std::uint64_t sum = 0;
  for (std::size_t cell = 0; cell < whole.cells.size(); ++cell) {
    Hash hash;
    hash.add(name_of(whole, whole.cells[cell])).add_rounded(coefficients.kappa[cell]);
    const Tensor& theta = coefficients.theta[cell];
    for (int i = 0; i < whole.dimension; ++i) {
      hash.add_rounded(theta[i][i]);
      for (int j = 0; j < i; ++j)
        hash.add(std::llround(theta[i][j] / std::sqrt(theta[i][i] * theta[j][j]) * 0x1p23));
    }
    sum += hash.value();
  }
  for (std::size_t facet = 0; facet < prior.boundary.facets.size(); ++facet) {
    const double beta = prior.given_beta[facet];
    sum += Hash()
               .add(name_of(whole, prior.boundary.facets[facet].corners))
               .add_rounded(beta)
               .add(std::isnan(beta) ? static_cast<std::uint64_t>(beta_method) : 0)
               .value();
  }
  // Linear elements without constraints add nothing here.
  const Element element = prior.domain().element();
  const std::vector<std::int64_t> keys = prior.domain().keys();
  const std::vector<bool> constraints = prior.constraints();
  for (std::size_t i = 0; i < prior.sigma.size(); ++i) {
    if (element != Element::p1 || constraints[i])
      sum += Hash()
                 .add(keys[i])
                 .add(static_cast<std::uint64_t>(element))
                 .add(constraints[i] ? 1 : 0)
                 .value();
    sum += Hash().add(keys[i]).add_rounded(prior.sigma[i]).value();
  }
  unlimited = Hash()
                  .add(sum_over_ranks(whole.comm(), sum))
                  .add(has_exterior ? hash_of(whole) : 0)
                  .add_rounded(prior.matern.nu)
                  .add(prior.normalised ? 1 : 0)
                  .value();

  std::uint64_t limits = 0;
  for (std::size_t facet = 0; facet < prior.boundary.limited.size(); ++facet) {
    if (prior.boundary.limited[facet] && !prior.has_former_default)
      limits += Hash().add(name_of(whole, prior.boundary.facets[facet].corners)).value();
  }
  parameters = unlimited + sum_over_ranks(whole.comm(), limits);
}

void save_prior(const std::string& path, const MeshPrior& prior, const PriorParameters& parameters,
                const StoredPrior& stored) {
  const Fingerprint fingerprint(prior, parameters.beta_method);
  const std::vector<double> beta =
      FileOrder(prior.mesh(), prior.boundary.facets).gather(stored.beta);
  const std::vector<double> scale =
      FileOrder(prior.mesh().comm(), prior.domain().keys()).gather(stored.scale);
  on_first_rank(prior.mesh().comm(), [&] {
    Words words(header_size);
    std::memcpy(&words[signature_word], signature.data(), signature.size());
    words[version_word] = format_version;
    words[mesh_word] = fingerprint.mesh;
    words[parameters_word] = fingerprint.parameters;
    words[facets_word] = beta.size();
    words[nodes_word] = scale.size();
    words[method_word] =
        std::find(stored_methods.begin(), stored_methods.end(), stored.variance_method) -
        stored_methods.begin();
    words[error_word] = bit_cast<std::uint64_t>(stored.variance_error);
    for (const std::vector<double>* values : {&beta, &scale}) {
      for (const double value : *values) words.push_back(bit_cast<std::uint64_t>(value));
    }
    words.push_back(checksum(words, words.size()));
    OutputFile file(path);
    file.write_records(words);
    file.commit();
  });
}

StoredPrior load_prior(const std::string& path, const MeshPrior& prior,
                       const PriorParameters& parameters) {
  const Fingerprint fingerprint(prior, parameters.beta_method);
  const FileOrder facet_order(prior.mesh(), prior.boundary.facets);
  const FileOrder node_order(prior.mesh().comm(), prior.domain().keys());
  StoredPrior stored;
  on_first_rank(prior.mesh().comm(), [&] {
    const Words words = read_checked(path, fingerprint, !names_limited(parameters));
    stored.has_former_default = words[parameters_word] != fingerprint.parameters;
    if (words[facets_word] != facet_order.size() || words[nodes_word] != node_order.size()) {
      throw InputError(quote_path(path) + " is damaged: its sizes are not the mesh's");
    }
    stored.variance_method = stored_methods[words[method_word]];
    stored.variance_error = bit_cast<double>(words[error_word]);
    for (std::size_t i = header_size; i + 1 < words.size(); ++i) {
      (i < header_size + facet_order.size() ? stored.beta : stored.scale)
          .push_back(bit_cast<double>(words[i]));
    }
  });
  broadcast(prior.mesh().comm(), stored.variance_method);
  broadcast(prior.mesh().comm(), stored.variance_error);
  broadcast(prior.mesh().comm(), stored.has_former_default);
  stored.beta = facet_order.scatter(stored.beta);
  stored.scale = node_order.scatter(stored.scale);
  return stored;
}

}  // namespace whittle
