using System.Reflection;
using System.Runtime.CompilerServices;

namespace LiveTranscriber.IO.Live;

/// <summary>Compiles code now that an audio thread would otherwise have to, under the compiler's locks, when it first needs it.</summary>
internal static class Precompiled
{
    private const BindingFlags Declared =
        BindingFlags.DeclaredOnly | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static;

    public static void Methods(params ReadOnlySpan<Type> types)
    {
        foreach (Type type in types)
        {
            RuntimeHelpers.RunClassConstructor(type.TypeHandle);
            foreach (MethodInfo method in type.GetMethods(Declared))
            {
                if (!method.IsAbstract && !method.ContainsGenericParameters)
                {
                    RuntimeHelpers.PrepareMethod(method.MethodHandle, [.. type.GenericTypeArguments.Select(argument => argument.TypeHandle)]);
                }
            }
        }
    }
}
