using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;

namespace Interception;

/// <summary>
/// Tells from the metadata tables which classes carry no marker. Reflection takes several times as long over all of an
/// app.
/// </summary>
[UnconditionalSuppressMessage(
    "Trimming", "IL2026", Justification = "The tokens are read from the assembly as it runs.")]
internal sealed class MarkerTables
{
    private readonly Dictionary<Module, ModuleTables?> _modules = [];

    /// <summary>
    /// False if no marker or composite is on the class, its bases or its interfaces, or on their methods or parameters.
    /// </summary>
    public bool MayBeMarked(Type type) =>
        Types.Levels(type).Any(level => !Framework.Owns(level) && MayCarry(level));

    private static unsafe ModuleTables? Read(Module module) =>
        module.Assembly.TryGetRawMetadata(out var blob, out var length)
            ? new(module, new MetadataReader(blob, length))
            : null;

    private bool MayCarry(Type level)
    {
        if (!_modules.TryGetValue(level.Module, out var tables))
        {
            _modules[level.Module] = tables = Read(level.Module);
        }

        return tables?.Carries(level) != false || AppliedAttributes.On(level) is not null;
    }

    private sealed class ModuleTables(Module module, MetadataReader reader)
    {
        private readonly Dictionary<int, bool> _isMarker = [];

        public bool Carries(Type level)
        {
            var handle = (TypeDefinitionHandle)MetadataTokens.EntityHandle(level.MetadataToken);
            var definition = reader.GetTypeDefinition(handle);
            foreach (var method in definition.GetMethods())
            {
                if (Carries(reader.GetMethodDefinition(method)))
                {
                    return true;
                }
            }

            return HasMarker(definition.GetCustomAttributes());
        }

        private bool Carries(MethodDefinition method)
        {
            foreach (var parameter in method.GetParameters())
            {
                if (HasMarker(reader.GetCustomAttributes(parameter)))
                {
                    return true;
                }
            }

            return HasMarker(method.GetCustomAttributes());
        }

        private bool HasMarker(CustomAttributeHandleCollection attributes)
        {
            foreach (var attribute in attributes)
            {
                if (IsMarker(MetadataTokens.GetToken(reader.GetCustomAttribute(attribute).Constructor)))
                {
                    return true;
                }
            }

            return false;
        }

        private bool IsMarker(int constructor)
        {
            if (!_isMarker.TryGetValue(constructor, out var isMarker))
            {
                _isMarker[constructor] = isMarker = MakesMarker(constructor);
            }

            return isMarker;
        }

        private bool MakesMarker(int constructor)
        {
            try
            {
                var type = module.ResolveMethod(constructor)!.DeclaringType!;
                return type.IsSubclassOf(typeof(MarkerAttribute)) || type.IsSubclassOf(typeof(CompositeAttribute));
            }
            catch (Exception failure)
                when (AssemblyTypes.IsLoadFailure(failure) || failure is ArgumentException or MissingMemberException)
            {
                // Reflection knows what to make of an attribute that cannot load.
                return true;
            }
        }
    }
}
