using System.Reflection;

namespace Interception.AspNetCore;

/// <summary>
/// Shows MVC a controller's class as if the attributes from rules and composites were written on it. Its methods are
/// the views of its actions.
/// </summary>
internal sealed class ControllerView(Type real, AddedAttributes added, MethodInfo[] actions) : TypeDelegator(real)
{
    public override object[] GetCustomAttributes(bool inherit) => added.On(typeImpl, inherit);

    public override MethodInfo[] GetMethods(BindingFlags bindingAttr) => actions;
}
