#pragma once

#include <splitwave/base/point.h>
#include <splitwave/discretization/basis.h>
#include <splitwave/kernels/sizes.h>

#include <deal.II/base/scalar_polynomials_base.h>
#include <deal.II/fe/fe_poly.h>
#include <deal.II/fe/fe_simplex_p.h>

namespace splitwave
{
template <int dim>
Barycentric to_barycentric(const Point<dim> &unit)
{
  const Position x = to_position(unit);
  return {1 - x[0] - x[1] - x[2], x[0], x[1], x[2]};
}

template <int dim>
dealii::Quadrature<dim> to_quadrature(const Rule &rule)
{
  std::vector<Point<dim>> points;
  std::vector<double> weights;
  for (int q = 0; q < rule.size(); ++q)
  {
    points.push_back(to_point<dim>({rule.points[q][1], rule.points[q][2], rule.points[q][3]}));
    weights.push_back(rule.weights[q] / std::tgamma(dim + 1));
  }
  return {points, weights};
}

/// Our basis in deal.II's terms. The forms need no derivatives above the first.
template <int dim>
class SimplexPolynomials : public dealii::ScalarPolynomialsBase<dim>
{
  template <int order>
  using Derivative = dealii::Tensor<order, dim>;
  using Base = dealii::ScalarPolynomialsBase<dim>;

public:
  explicit SimplexPolynomials(int degree)
      : Base(degree, kernels::n_polynomials(dim, degree)), basis(dim, degree)
  {
  }

  void evaluate(const Point<dim> &x, std::vector<double> &values, std::vector<Derivative<1>> &gradients,
                std::vector<Derivative<2>> &, std::vector<Derivative<3>> &,
                std::vector<Derivative<4>> &) const override
  {
    if (!values.empty())
      values = basis.values(to_barycentric(x));
    for (int axis = 0; axis < dim && !gradients.empty(); ++axis)
    {
      const std::vector<double> derivatives = basis.derivatives(to_barycentric(x), axis);
      for (std::size_t i = 0; i < gradients.size(); ++i)
        gradients[i][axis] = derivatives[i];
    }
  }

  double compute_value(unsigned i, const Point<dim> &x) const override
  {
    return basis.values(to_barycentric(x))[i];
  }

  Derivative<1> compute_grad(unsigned i, const Point<dim> &x) const override
  {
    Derivative<1> gradient;
    for (int axis = 0; axis < dim; ++axis)
      gradient[axis] = basis.derivatives(to_barycentric(x), axis)[i];
    return gradient;
  }

  Derivative<1> compute_1st_derivative(unsigned i, const Point<dim> &x) const override
  {
    return compute_grad(i, x);
  }
  Derivative<2> compute_grad_grad(unsigned, const Point<dim> &) const override { throw unsupported(); }
  Derivative<2> compute_2nd_derivative(unsigned, const Point<dim> &) const override { throw unsupported(); }
  Derivative<3> compute_3rd_derivative(unsigned, const Point<dim> &) const override { throw unsupported(); }
  Derivative<4> compute_4th_derivative(unsigned, const Point<dim> &) const override { throw unsupported(); }

  std::unique_ptr<Base> clone() const override { return std::make_unique<SimplexPolynomials>(*this); }
  std::string name() const override { return "SimplexPolynomials"; }

private:
  static std::logic_error unsupported()
  {
    return std::logic_error("SimplexPolynomials has first derivatives only.");
  }

  Basis basis;
};

/// FE_SimplexDGP for the degrees at which deal.II 9.4 has none.
template <int dim>
class HighOrderSimplexDGP : public dealii::FE_Poly<dim>
{
public:
  explicit HighOrderSimplexDGP(int degree) : HighOrderSimplexDGP(SimplexPolynomials<dim>(degree)) {}

  std::string get_name() const override
  {
    return "HighOrderSimplexDGP(" + std::to_string(this->degree) + ")";
  }
  std::unique_ptr<dealii::FiniteElement<dim>> clone() const override
  {
    return std::make_unique<HighOrderSimplexDGP>(*this);
  }

private:
  explicit HighOrderSimplexDGP(const SimplexPolynomials<dim> &polynomials)
      : dealii::FE_Poly<dim>(
            polynomials, layout_of(polynomials), std::vector<bool>(polynomials.n()),
            std::vector<dealii::ComponentMask>(polynomials.n(), dealii::ComponentMask(1, true)))
  {
  }

  static dealii::FiniteElementData<dim> layout_of(const SimplexPolynomials<dim> &polynomials)
  {
    std::vector<unsigned> dofs_per_object(dim + 1);
    dofs_per_object[dim] = polynomials.n();
    return {dofs_per_object, dealii::ReferenceCells::get_simplex<dim>(), 1, polynomials.degree(),
            dealii::FiniteElementData<dim>::L2};
  }
};

/// deal.II's element, and the way from its shape functions to our basis.
template <int dim>
struct Element
{
  explicit Element(int degree)
  {
    if (degree <= 2)
      fe = std::make_unique<dealii::FE_SimplexDGP<dim>>(degree);
    else
      fe = std::make_unique<HighOrderSimplexDGP<dim>>(degree);

    const Basis basis(dim, degree);
    const Rule rule = simplex_rule(dim, 2 * degree);
    const dealii::Quadrature<dim> quadrature = to_quadrature<dim>(rule);
    for (const bool is_mirrored : {false, true})
    {
      dealii::FullMatrix<double> &change = to_basis[is_mirrored];
      change.reinit(basis.size(), basis.size());
      for (int q = 0; q < rule.size(); ++q)
      {
        Barycentric lambda = rule.points[q];
        std::swap(lambda[0], lambda[is_mirrored]);
        const std::vector<double> ours = basis.values(lambda);
        for (int shape = 0; shape < basis.size(); ++shape)
        {
          const double weighted = rule.weights[q] * fe->shape_value(shape, quadrature.point(q));
          for (int i = 0; i < basis.size(); ++i)
            change(i, shape) += weighted * ours[i];
        }
      }
      change.gauss_jordan();
    }
  }

  std::unique_ptr<dealii::FiniteElement<dim>> fe;

  /// Entry (j, i) is shape function j's share in our function i. deal.II needs right-handed cells, so it
  /// gets a mirrored one with its first two corners swapped, and then the second matrix applies.
  std::array<dealii::FullMatrix<double>, 2> to_basis;
};
} // namespace splitwave
